// The pixel shaders of the denoiser. docs/denoiser.md has the method, and src/denoise/filter.c the order.
//
// A picture's alpha is the variance of its noise, or HOLE where a pixel is to be left alone and ignored. The
// constants were fitted to seven views at 16 samples, for the least display error and the fewest specks.
#include "pixel_shader.h"
#include "tone.h"

#define HOLE (-1.0f)
#define TINY 1e-30f

// The channels of the guides.
#define GUIDE_ALBEDO 0
#define GUIDE_OPACITY 1
#define GUIDE_HEIGHT 2
#define GUIDE_MODEL 3

// Relative variances: that at which all light is taken to come in rare samples, and the most that is
// believed.
#define HEAVY_NOISE 2.0f
#define MOST_NOISE 1000.0f

// Gains are fitted for each square cell of pixels, over a window of cells.
#define CELL_PX 4
#define WINDOW_RADIUS_CELLS 2
#define WINDOW_SIGMA_CELLS 1.9f

// A difference of hue counts for this much of one of luminance, and may multiply a variance by at most this.
#define HUE_WEIGHT 0.6f
#define MOST_HUE_FACTOR 20.0f

// A pixel's weight in the fit stops growing once its relative variance falls below this.
#define WEIGHT_FLOOR 0.03f

// The ridge on each gain: a share of the guide's detail, against guides that repeat each other; and a share
// of its square, which grows with the relative variance. Where noise is heavy, so is that of the model's
// light.
#define RIDGE_DETAIL 0.004f
#define RIDGE_LEAST 1e-5f
#define RIDGE_NOISE 0.002f
#define RIDGE_MODEL 0.25f
#define PRIOR_TRUST 0.75f // The ridge pulls towards this share of the coarser level's gain.

// In heavy noise the guides may take a prediction down to this share of the coarser level's, and no farther.
#define PREDICTION_FLOOR 0.3f
#define PREDICTION_FLOOR_ONSET 12.0f

#define NOISE_LEVEL_FLOOR \
    0.5f // Noise is scaled by the prediction, but not below this share of the coarser level.
#define OWN_VARIANCE_TRUST 0.65f
#define WINDOW_NOISE_TRUST 0.2f // The noise nearby is at least this share of the window's.

#define LINE_RADIUS_PX 4
#define RAW_GRADIENT_SHARE 0.3f // Lines a pixel wide show only in the noisy picture.

// Residuals are detail once their mean power passes these multiples of the noise's. A quiet picture is taken
// to have some detail anyway, which keeps the texture of clouds; that prior is halved at this relative
// variance.
#define LINE_THRESHOLD 2.0f
#define PIXEL_THRESHOLD 1.2f
#define PRIOR_DETAIL 0.15f
#define PRIOR_DETAIL_FADE 0.06f

// One outlier adds at most this power to its neighbourhood, or more if the picture is quiet there.
#define OUTLIER_POWER 50.0f
#define OUTLIER_CONTRAST 0.1f

// The last step averages neighbours that differ by less than this share of the noise's variance, which it
// takes to be at most that, and by less than these in albedo and in the height of their cloud.
#define POLISH_RADIUS_PX 2
#define POLISH_STRENGTH 2.0f
#define POLISH_MOST_NOISE 0.2f
#define POLISH_ALBEDO 0.005f
#define POLISH_HEIGHT 0.001f

UNIFORMS {
    float source_radiance;
    float variance_ratio; // Of the coarser level's noise to this one's.
    float line_share;     // Of a pixel's variance that is left in the mean along a line.
    int coarse_top;       // The coarser level's row that lies at this one's top.
    int pool_px;
    float across_px, down_px; // Texels of the picture in a pixel of its enlargement.
};

FUNCTION bool is_hole(Texel pixel) {
    return pixel[3] < 0.0f;
}

// The square of a colour's size.
FUNCTION float power_of(Texel rgb) {
    const float light = luminance_of(rgb);
    return light * light + HUE_WEIGHT * dot3(rgb - light, rgb - light);
}

// From means with the variance of their luminance, and the guides, to a picture. The holes are the Sun, which
// no average could take in, and empty space, into which none may leak.
PIXEL_SHADER(denoise_prepare) {
    const int reach = 2;
    float noise_nearby = 0.0f;
    for (int j = -reach; j <= reach; j++)
        for (int i = -reach; i <= reach; i++)
            noise_nearby += maxf(fetch(io, 0, x + i, y + j)[3], 0.0f);
    const Texel pixel = fetch(io, 0, x, y);
    const float light = luminance_of(pixel);
    const bool ordinary =
        is_finite(light + pixel[3]) && !is_hole(pixel) && light < UNIFORM(io, source_radiance);
    const bool noisy = noise_nearby > 0.0f || fetch(io, 1, x, y)[GUIDE_OPACITY] > 0.0f;
    // Only the luminance's noise is measured, and a pixel's noise has the pixel's hue.
    const float hue_factor = minf((power_of(pixel) + TINY) / (light * light + TINY), MOST_HUE_FACTOR);
    store(io, 0, x, y, with_alpha(pixel, ordinary && noisy ? hue_factor * pixel[3] : HOLE));
}

FUNCTION float heaviness(float relative_variance) {
    return minf(relative_variance / HEAVY_NOISE, 1.0f);
}

// A tent of twice the spacing: 1 3 3 1 for halving.
FUNCTION float tent(int tap, int spacing) {
    return to_float(min_int(2 * tap + 1, 4 * spacing - 2 * tap - 1));
}

// From a picture and its guides to those of half the size.
PIXEL_SHADER(denoise_halve) {
    Texel picture = splat(0.0f), guides = picture;
    float total = 0.0f;
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++) {
            const Texel pixel = fetch(io, 0, 2 * x + i - 1, 2 * y + j - 1);
            const float weight = is_hole(pixel) ? 0.0f : tent(i, 2) * tent(j, 2);
            picture += is_hole(pixel) ? splat(0.0f) : weight * pixel;
            guides += weight * fetch(io, 1, 2 * x + i - 1, 2 * y + j - 1);
            total += weight;
        }
    picture /= maxf(total, 1.0f);
    store(io, 0, x, y, with_alpha(picture, total > 0.0f ? UNIFORM(io, variance_ratio) * picture[3] : HOLE));
    store(io, 1, x, y, guides / maxf(total, 1.0f));
}

// From the guides, and the coarser level's estimate and guides: the estimate enlarged, with the pixel's
// weight in the fit; and the detail that the guides have gained.
PIXEL_SHADER(denoise_enlarge) {
    const Between at = between(x, y + 2 * UNIFORM(io, coarse_top), 0.5f, 0.5f);
    Texel base = splat(0.0f), guides = base;
    float total = TINY;
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < 2; i++) {
            const Texel pixel = fetch(io, 1, at.x + i, at.y + j);
            const float weight =
                is_hole(pixel) ? 0.0f
                               : (i == 0 ? 1.0f - at.right : at.right) * (j == 0 ? 1.0f - at.down : at.down);
            base += weight * pixel;
            guides += weight * fetch(io, 2, at.x + i, at.y + j);
            total += weight;
        }
    base /= total;
    const float variance = base[3] / UNIFORM(io, variance_ratio) + WEIGHT_FLOOR * squaref(luminance_of(base));
    store(io, 0, x, y, with_alpha(base, 1.0f / (variance + TINY)));
    store(io, 1, x, y, fetch(io, 0, x, y) - guides / total);
}

// The sums that a fit needs, by their slots. The first three are the guides' detail times each channel's.
#define SUM_SQUARES 3  // Of the guides' detail,
#define SUM_ADJACENT 4 // its products 01, 12, 23 and 30,
#define SUM_OPPOSITE 5 // and 02 and 13, then the noise's variance and the square of the light.
#define SUM_GUIDES 6   // The squares of the guides themselves.
#define SUM_GRADIENT 7 // Of the log of the light, as a vector of twice its angle, so that opposites agree.
#define SUM_COUNT 8

// From the picture, both outputs of denoise_enlarge() and the guides, to each cell's sums.
PIXEL_SHADER(denoise_sum_cells) {
    Texel sums[SUM_COUNT];
    float light[CELL_PX][CELL_PX];
    for (int k = 0; k < SUM_COUNT; k++)
        sums[k] = splat(0.0f);
    for (int j = 0; j < CELL_PX; j++)
        for (int i = 0; i < CELL_PX; i++) {
            const int column = CELL_PX * x + i, row = CELL_PX * y + j;
            const Texel pixel = fetch(io, 0, column, row), base = fetch(io, 1, column, row);
            const Texel detail = fetch(io, 2, column, row), guides = fetch(io, 3, column, row);
            const float weight = is_hole(pixel) ? 0.0f : base[3];
            const Texel weighted = weight * detail, wanted = is_hole(pixel) ? splat(0.0f) : pixel - base;
            light[j][i] = luminance_of(base + RAW_GRADIENT_SHARE * wanted);
            for (int c = 0; c < 3; c++)
                sums[c] += weighted * wanted[c];
            sums[SUM_SQUARES] += weighted * detail;
            sums[SUM_ADJACENT] += weighted * TEXEL(detail[1], detail[2], detail[3], detail[0]);
            sums[SUM_OPPOSITE] +=
                TEXEL(weighted[0] * detail[2], weighted[1] * detail[3], maxf(pixel[3], 0.0f),
                      is_hole(pixel) ? 0.0f : squaref(luminance_of(base)));
            sums[SUM_GUIDES] += weight * guides * guides;
        }
    for (int j = 0; j + 1 < CELL_PX; j++)
        for (int i = 0; i + 1 < CELL_PX; i++) {
            const float falling = light[j + 1][i + 1] - light[j][i],
                        rising = light[j][i + 1] - light[j + 1][i];
            const float scale = 1.0f / (fabsf(light[j][i]) + fabsf(light[j][i + 1]) + fabsf(light[j + 1][i]) +
                                        fabsf(light[j + 1][i + 1]) + TINY);
            const float right = scale * (falling + rising), down = scale * (falling - rising);
            sums[SUM_GRADIENT] += TEXEL(right * right - down * down, 2.0f * right * down, 0.0f, 0.0f);
        }
    for (int k = 0; k < SUM_COUNT; k++)
        store(io, k, x, y, sums[k]);
}

// From those sums and the coarser level's gains: for each channel, its gain on each guide's detail, by ridge
// regression; and then the gradient and the relative variance of the noise.
PIXEL_SHADER(denoise_fit) {
    Texel sums[SUM_COUNT];
    for (int k = 0; k < SUM_COUNT; k++)
        sums[k] = splat(0.0f);
    for (int j = -WINDOW_RADIUS_CELLS; j <= WINDOW_RADIUS_CELLS; j++)
        for (int i = -WINDOW_RADIUS_CELLS; i <= WINDOW_RADIUS_CELLS; i++) {
            const bool inside =
                x + i >= 0 && x + i < input_width(io, 0) && y + j >= 0 && y + j < input_height(io, 0);
            const float weight =
                inside ? expf(-0.5f * to_float(i * i + j * j) / squaref(WINDOW_SIGMA_CELLS)) : 0.0f;
            for (int k = 0; k < SUM_COUNT; k++)
                sums[k] += weight * fetch(io, k, x + i, y + j);
        }
    const Texel adjacent = sums[SUM_ADJACENT], opposite = sums[SUM_OPPOSITE];
    const float noise = opposite[2] / (opposite[3] + opposite[2] / MOST_NOISE + TINY);
    const Texel ridge =
        RIDGE_DETAIL * sums[SUM_SQUARES] + (RIDGE_LEAST + RIDGE_NOISE * noise) * sums[SUM_GUIDES];
    Texel diagonal = sums[SUM_SQUARES] + ridge + TINY;
    diagonal[GUIDE_MODEL] += RIDGE_MODEL * noise * heaviness(noise) * sums[SUM_GUIDES][GUIDE_MODEL];

    // The normal equations, by Gauss-Jordan elimination. The ridge makes them positive definite.
    Texel rows[4] = {{diagonal[0], adjacent[0], opposite[0], adjacent[3]},
                     {adjacent[0], diagonal[1], adjacent[1], opposite[1]},
                     {opposite[0], adjacent[1], diagonal[2], adjacent[2]},
                     {adjacent[3], opposite[1], adjacent[2], diagonal[3]}};
    const Between at = between(x, y + UNIFORM(io, coarse_top) / (CELL_PX / 2), 0.5f, 0.5f);
    for (int c = 0; c < 3; c++)
        sums[c] += PRIOR_TRUST * ridge * fetch_bilinear(io, SUM_COUNT + c, at);
    Texel sides[4];
    for (int k = 0; k < 4; k++)
        sides[k] = TEXEL(sums[0][k], sums[1][k], sums[2][k], 0.0f);
    for (int pivot = 0; pivot < 4; pivot++) {
        sides[pivot] /= rows[pivot][pivot];
        rows[pivot] /= rows[pivot][pivot];
        for (int k = 0; k < 4; k++) {
            const float factor = k == pivot ? 0.0f : rows[k][pivot];
            sides[k] -= factor * sides[pivot];
            rows[k] -= factor * rows[pivot];
        }
    }
    for (int c = 0; c < 3; c++)
        store(io, c, x, y, TEXEL(sides[0][c], sides[1][c], sides[2][c], sides[3][c]));
    store(io, 3, x, y, with_alpha(sums[SUM_GRADIENT], noise));
}

// From the picture, both outputs of denoise_enlarge() and those of denoise_fit(): the residual, which the
// prediction does not explain, with the pixel's variance; and that variance with the square of the light.
PIXEL_SHADER(denoise_predict) {
    const Texel pixel = fetch(io, 0, x, y), base = fetch(io, 1, x, y), detail = fetch(io, 2, x, y);
    const Between at = between(x, y, 1.0f / CELL_PX, 1.0f / CELL_PX);
    const float least = PREDICTION_FLOOR * minf(PREDICTION_FLOOR_ONSET * fetch_bilinear(io, 6, at)[3], 1.0f);
    Texel prediction = base;
    for (int c = 0; c < 3; c++) {
        prediction[c] += dot4(detail, fetch_bilinear(io, 3 + c, at));
        prediction[c] = base[c] < 0.0f ? prediction[c] : maxf(prediction[c], least * base[c]);
    }
    const float light = maxf(fabsf(luminance_of(prediction)), NOISE_LEVEL_FLOOR * fabsf(luminance_of(base)));
    store(io, 0, x, y, is_hole(pixel) ? splat(0.0f) : with_alpha(pixel - prediction, pixel[3]));
    store(io, 1, x, y, is_hole(pixel) ? splat(0.0f) : TEXEL(pixel[3], light * light + TINY, 0.0f, 0.0f));
}

// A neighbourhood's sum, at a coarser spacing.
PIXEL_SHADER(denoise_pool) {
    const int spacing = UNIFORM(io, pool_px);
    Texel sum = splat(0.0f);
    for (int j = 0; j < 2 * spacing; j++)
        for (int i = 0; i < 2 * spacing; i++)
            sum += tent(i, spacing) * tent(j, spacing) *
                   fetch(io, 0, spacing * x + i - spacing / 2, spacing * y + j - spacing / 2);
    store(io, 0, x, y, sum);
}

#define NOISE_POOL_PX 2
#define POWER_POOL_PX 4

// From both outputs of denoise_predict(), the second pooled, and the last of denoise_fit(). Limbs, horizons
// and rings are lines, so the residual is parted into its mean along the isophote and the rest. The outputs
// are that mean with the noise expected at the pixel; each part's power over its noise's; and what Wiener
// gains need.
PIXEL_SHADER(denoise_split) {
    const Texel residual = fetch(io, 0, x, y);
    const float light_squared = fetch(io, 1, x, y)[1];
    const Between near = between(x, y, 1.0f / NOISE_POOL_PX, 1.0f / NOISE_POOL_PX);
    const Between far = between(x, y, 1.0f / CELL_PX, 1.0f / CELL_PX);
    const Texel pooled = fetch_bilinear(io, 2, near), fit = fetch_bilinear(io, 3, far);

    // The isophote, by halving the gradient's angle, in steps of a whole pixel along its nearer axis.
    const bool level = fit[0] < 0.0f;
    const float slope = -fit[1] / (fabsf(fit[0]) + sqrtf(fit[0] * fit[0] + fit[1] * fit[1]) + TINY);
    Texel line = residual;
    for (int i = 1; i <= LINE_RADIUS_PX; i++) {
        const int j = to_int(to_float(i) * slope + LINE_RADIUS_PX + 0.5f) - LINE_RADIUS_PX;
        const int dx = level ? i : j, dy = level ? j : i;
        line += fetch(io, 0, x + dx, y + dy) + fetch(io, 0, x - dx, y - dy);
    }
    line /= to_float(2 * LINE_RADIUS_PX + 1);

    // One pixel's variance has one degree of freedom, so the relative variance nearby stands in for it. Where
    // bright samples are rare, a small neighbourhood may hold none, and the wide one is the better guess.
    const float noise =
        maxf(pooled[0] / (pooled[1] + TINY), fit[3] * maxf(heaviness(fit[3]), WINDOW_NOISE_TRUST));
    const float expected = noise * light_squared + TINY;
    const float line_noise = maxf(expected, line[3]),
                pixel_noise = maxf(expected, OWN_VARIANCE_TRUST * residual[3]);
    const float most = OUTLIER_POWER + OUTLIER_CONTRAST / (noise + 1e-12f);
    const Texel powers = TEXEL(minf(power_of(line) / (UNIFORM(io, line_share) * line_noise), most),
                               minf(power_of(residual - line) / pixel_noise, most), 1.0f, 0.0f);
    store(io, 0, x, y, line);
    store(io, 1, x, y, light_squared > 0.0f ? powers : splat(0.0f));
    store(io, 2, x, y, TEXEL(line_noise / expected, pixel_noise / expected, noise, 1.0f + heaviness(fit[3])));
}

// From the picture, its residual, and the outputs of denoise_split() with the second pooled, to the estimate.
// Each part of the residual is kept by the share of its power that is not noise (J.-S. Lee 1980).
PIXEL_SHADER(denoise_blend) {
    const Texel pixel = fetch(io, 0, x, y), residual = fetch(io, 1, x, y), noise = fetch(io, 4, x, y);
    const Between at = between(x, y, 1.0f / POWER_POOL_PX, 1.0f / POWER_POOL_PX);
    const Texel pooled = fetch_bilinear(io, 3, at);
    const Texel detail = not_negative(pooled / (pooled[2] + TINY) -
                                      noise[3] * TEXEL(LINE_THRESHOLD, PIXEL_THRESHOLD, 0.0f, 0.0f)) +
                         PRIOR_DETAIL / (1.0f + noise[2] / PRIOR_DETAIL_FADE);
    const Texel kept = detail / (detail + noise);
    const Texel removed = (1.0f - kept[1]) * (residual - kept[0] * fetch(io, 2, x, y));
    store(io, 0, x, y, is_hole(pixel) ? pixel : with_alpha(pixel - removed, pixel[3]));
}

// From the estimate, the guides and the last output of denoise_split(): a cross-bilateral filter (Petschnigg
// et al. 2004), for the grain that noisy guides leave where there is no texture to keep.
PIXEL_SHADER(denoise_polish) {
    const Texel pixel = fetch(io, 0, x, y), guides = fetch(io, 1, x, y);
    const float variance = minf(fetch(io, 2, x, y)[2], POLISH_MOST_NOISE) * power_of(pixel);
    const float sharpness = 1.0f / (POLISH_STRENGTH * variance + TINY);
    Texel sum = splat(0.0f);
    for (int j = -POLISH_RADIUS_PX; j <= POLISH_RADIUS_PX; j++)
        for (int i = -POLISH_RADIUS_PX; i <= POLISH_RADIUS_PX; i++) {
            const Texel other = fetch(io, 0, x + i, y + j), gap = fetch(io, 1, x + i, y + j) - guides;
            const float apart = sharpness * power_of(other - pixel) +
                                squaref(gap[GUIDE_ALBEDO] * (1.0f / POLISH_ALBEDO)) +
                                squaref(gap[GUIDE_HEIGHT] * (1.0f / POLISH_HEIGHT));
            // Tukey's biweight, which is cheaper than a Gaussian of this width.
            const float weight = squaref(maxf(1.0f - apart / 3.0f, 0.0f));
            sum += is_hole(other) ? splat(0.0f) : weight * with_alpha(other, 1.0f);
        }
    store(io, 0, x, y, is_hole(pixel) ? pixel : with_alpha(sum / sum[3], pixel[3]));
}

// From the estimate, its guides and its gains, each channel as a function of the first three guides: their
// gains, and a constant. This and the next are He and Sun's fast guided filter (2015).
PIXEL_SHADER(denoise_linearize) {
    const Texel pixel = fetch(io, 0, x, y), guides = fetch(io, 1, x, y);
    const Between at = between(x, y, 1.0f / CELL_PX, 1.0f / CELL_PX);
    for (int c = 0; c < 3; c++) {
        const Texel gains = is_hole(pixel) ? splat(0.0f) : fetch_bilinear(io, 2 + c, at);
        store(io, c, x, y, with_alpha(gains, pixel[c] - dot3(gains, guides)));
    }
}

// From the sRGB levels that the guides were reduced from, and those functions, to the enlarged picture.
PIXEL_SHADER(denoise_upsample) {
    const Texel guides = with_alpha(srgb_decoded_rgb(fetch(io, 0, x, y)), 1.0f);
    const Between at = between(x, y, UNIFORM(io, across_px), UNIFORM(io, down_px));
    store(io, 0, x, y,
          TEXEL(dot4(guides, fetch_bilinear(io, 1, at)), dot4(guides, fetch_bilinear(io, 2, at)),
                dot4(guides, fetch_bilinear(io, 3, at)), 0.0f));
}

PIXEL_SHADER(denoise_clear) {
    store(io, 0, x, y, splat(0.0f));
}
