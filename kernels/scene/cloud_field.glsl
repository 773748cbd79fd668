// What a cloud layer holds at a point: a column that runs from the layer's flat base to a top, with one
// density.
//
// The map gives the column's optical depth. Detail is a cascade on the column's albedo, not on that depth, so
// a cloud field is as bright from afar, where its detail is left out, as from close by. The noise is read at
// the point's own height, so a top may overhang. docs/tracer.md has the whole model.
#include "../physics/cascade.glsl"
#include "billows.glsl"
#include "tables.glsl"

layout(binding = UNIT_CLOUDS) uniform sampler2D cloud_atlas;
layout(binding = IMAGE_CLOUD_BILLOWS, rg32ui) readonly uniform uimage2D cloud_billows;

float cloud_noise(vec3 tiles) {
    return billow_value(imageLoad(cloud_billows, billow_texel(CLOUD_BILLOW_SIDE, tiles)).xy,
                        CLOUD_BILLOW_SIDE, tiles);
}

struct Column {
    float top_lift; // Beneath the base, where the point is that far outside the cloud.
    float density;  // As a share of the layer's extinction. Negative there too, so both vanish together.
    vec2 covers;    // The same for its optical depth: over a few times the layer's thickness, and by the map.
    float clear_radii; // How far a ray may go before the column changes much where the ray is.
};

// A slab's albedo is about tau / (tau + tau_half). These turn cover into a share of the albedo at full cover,
// and back.
float amount_of_cover(GpuCloudLayer layer, float cover) {
    return cover * (1.0 + layer.saturation) / (1.0 + layer.saturation * cover);
}

float cover_of_amount(GpuCloudLayer layer, float amount) {
    return amount / (1.0 + layer.saturation * (1.0 - amount));
}

float map_cover(GpuCloudLayer layer, vec3 local) {
    vec2 coordinates = map_coordinates(local);
    return read_map(cloud_atlas, layer.map, vec2(fract(coordinates.x + layer.map_shift), coordinates.y)).r;
}

// Like a mipmap, a scale fades out as it shrinks from three footprints to one.
float scale_weight(float wavelength, float footprint) {
    return saturate(0.5 * wavelength / footprint - 0.5);
}

// A field that is positive in cloud, and what is known of its surroundings.
struct CloudField {
    float value;
    float regional_amount;
    float slope;      // Of the value, per body radius.
    float wavelength; // Of the finest scale that was added.
    float sharpness;  // The amount of cloud is the value times this.
};

// What kind of weather a region has, over some tens of the layer's largest wavelengths. Each share runs
// from 0 to 1, and together they give the patterns that Stevens et al. 2020 call sugar, gravel, flowers and
// fish.
struct Regime {
    float capping;  // An inversion spreads the cloud into thin sheets. They are commoner towards the poles.
    float clumping; // The cloud gathers into large clumps, with clear air between.
};

// Triangle waves that displace one another: irregular enough at this size, and they need no read.
Regime regime_at(GpuCloudLayer layer, vec3 local) {
    vec3 place = askew(local) / (26.0 * layer.wavelength);
    vec3 waves = abs(fract(place + 1.3 * abs(fract(0.61 * place.yzx) - 0.5)) - 0.5);
    return Regime(layer.capping * saturate(2.0 * (waves.x + waves.y) - 0.75 + 0.6 * square(local.y)),
                  saturate(2.5 * (waves.z + waves.x - waves.y) - 0.2));
}

// Scales larger than the layer is thick gather the cloud: into arcs and streets where there is little, and
// into closed cells where there is much. The next one parts it into single clouds, or ripples it if it is a
// sheet. The finer ones only roughen those, and are left out where they are under `blur`, or where they could
// not reach from the cloud to `level`, the field at the point's height.
CloudField cloud_field(GpuCloudLayer layer, Regime regime, vec3 local, float amount, float level,
                       float footprint, float blur) {
    const float STREET_CONTRAST = 1.5, CELL_CONTRAST = 0.4, SHEETS_FROM = 0.22, SHEETS_BY = 0.6;
    const float CAPPED_SHEETS = 0.42; // How much sooner they form under an inversion.
    // Of each fine scale to the last: amplitude goes as size to the power 1/3 (Cahalan et al. 1994).
    const float SHEET_ROUGHNESS = 0.54;
    const float STEEPEST = 3.0; // Of the noise, per wavelength.
    CloudField field = CloudField(amount, amount, 0.0, 0.0, 1.0);
    float wavelength = layer.wavelength, roughness = 0.0, reach = 0.0, mapped = amount;
    float peak = smoothstep(0.0, SHEETS_BY, amount);
    // Winds blow east or west, so the largest scale is drawn out that way.
    vec3 tiles = local * vec3(1.0, layer.elongation, 1.0) / (float(CLOUD_BILLOW_CELLS) * wavelength);
    for (int scale = -layer.coarse_scales; scale <= CLOUD_FINE_SCALES; scale++) {
        tiles = askew(tiles);
        float noise = cloud_noise(tiles);
        float weight = layer.detail * scale_weight(wavelength, scale > 0 ? max(footprint, blur) : footprint);
        float sheet =
            smoothstep(SHEETS_FROM, SHEETS_BY, 0.5 * (amount + mapped) + CAPPED_SHEETS * regime.capping);
        // Weaker for a small amount, which leaves a sprinkle of small clouds between the groups.
        float gathering = layer.gathering * mix(STREET_CONTRAST, CELL_CONTRAST, sheet) *
                          (0.8 + 1.2 * regime.clumping) * min(0.15 + 4.0 * amount * (1.0 - amount), 1.0);
        float contrast = weight * (scale < 0 ? gathering : mix(layer.contrast, layer.sheet_contrast, sheet));
        // A fine scale fades in on the way to the surface, or the density would jump where it begins.
        float nearness = saturate(2.0 - 2.0 * abs(field.value - level) / max(reach, TINY));
        field.value = scale > 0 ? field.value + weight * nearness * roughness * (noise - 0.5)
                                : cascade_ramp(amount, contrast, cascade_fold(noise, scale < 0 ? peak : 1.0));
        amount = scale < 0 ? saturate(field.value) : amount;
        field.slope = scale > 0 ? field.slope : STEEPEST * contrast / wavelength;
        // A cumulus is dense right up to its edge. Its ramp steepens about the middle, which keeps the mean.
        field.sharpness = scale == 0 ? max(0.5 * contrast, 1.0) : field.sharpness;
        field.value -= scale == 0 ? 0.5 - 0.5 / field.sharpness : 0.0;
        roughness = scale > 0 ? roughness : contrast * min(sqrt(2.0 * contrast * amount), 1.0);
        roughness *= mix(layer.roughness, SHEET_ROUGHNESS, square(sheet));
        reach = roughness * mix(1.5, 4.0, sheet); // A sheet is seen through, so its inside is rough too.
        field.wavelength = wavelength;
        wavelength /= CLOUD_SCALE_RATIO;
        tiles = (scale < 0
                     ? askew(local * vec3(1.0, layer.fibres, 1.0)) / (float(CLOUD_BILLOW_CELLS) * wavelength)
                     : tiles * CLOUD_SCALE_RATIO) +
                layer.swirl * noise;
        bool next_shows = scale >= 0 ? wavelength > max(footprint, blur) && abs(field.value - level) < reach
                                     : wavelength > footprint;
        if (scale == CLOUD_FINE_SCALES || amount <= 0.0 || !next_shows)
            break;
    }
    field.regional_amount = amount;
    return field;
}

// `local` is the point in the axes of the body's maps, and `footprint` the size of a pixel there, in body
// radii.
Column cloud_column(GpuCloudLayer layer, vec3 local, float lift, float footprint, float blur) {
#if HAS_CLOUD_MAPS
    float cover = map_cover(layer, local), amount = amount_of_cover(layer, cover);
    float thickness = layer.top_lift - layer.base_lift, clear_radii = layer.map_step_radii;
    // A thick layer's sheets are anvils, which stand as high as its towers. They sink towards the poles.
    float tallest_field = TALLEST_FIELD / (1.0 + layer.sheet_rise * amount * (1.0 - square(local.y)));
    CloudField field = CloudField(amount, amount, 0.0, 0.0, 1.0);
#if HAS_CLOUD_DETAIL
    const float LONGEST_STEP = 0.5, SHORTEST_STEP = 0.1; // In wavelengths.
    const float CAPPED_HEIGHT = 0.45; // Of a cloud under an inversion, over one that is free to rise.
    Regime regime = regime_at(layer, local);
    tallest_field /= square(mix(1.0, CAPPED_HEIGHT, regime.capping));
    float level = tallest_field * square((lift - layer.base_lift) / thickness);
    field = cloud_field(layer, regime, local, amount, level, footprint, blur);
    // A step goes as far as the field could not, and near the cloud's surface it resolves the finest scale.
    // Between groups of clouds it closes in on the next, since a long step into one would smear it into a
    // veil.
    bool is_clear = field.regional_amount <= 0.0;
    float to_surface = abs(field.value - (is_clear ? 0.0 : level)) / max(field.slope, TINY);
    float near =
        clamp(to_surface, SHORTEST_STEP * min(field.wavelength, layer.cloud_width),
              LONGEST_STEP * (is_clear ? layer.wavelength : max(field.wavelength, layer.cloud_width)));
    clear_radii = amount > 0.0 && field.slope > 0.0 ? min(max(near, footprint), clear_radii) : clear_radii;
#endif
    float dome = sign(field.value) * sqrt(min(abs(field.value) / tallest_field, 1.0));
    float fill = mix(1.0, dome, layer.relief);
    float density = sign(field.value) * cover_of_amount(layer, min(abs(field.value) * field.sharpness, 1.0)) /
                    max(abs(fill), 1e-6);
    return Column(layer.base_lift + fill * thickness, density,
                  vec2(cover_of_amount(layer, field.regional_amount), cover), clear_radii);
#else
    return Column(layer.top_lift, 1.0, vec2(1.0), FAR);
#endif
}
