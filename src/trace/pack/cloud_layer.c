#include "trace/pack/cloud_layer.h"

#include "trace/pack/floats.h"

// Above this, most of the light goes into a forward peak.
static const float peaked_asymmetry = 0.6F;

// The truncated extinction is one number, so it needs a nearly grey albedo.
static bool may_truncate(const CloudLayer *layer, GpuPhase phase) {
    const double lowest = fmin(layer->albedo.x, fmin(layer->albedo.y, layer->albedo.z));
    return phase.asymmetry > peaked_asymmetry && phase.kept_share < 1 &&
           vec_max_component(layer->albedo) - lowest < 0.02;
}

// The control variate is for a cloud that absorbs nothing and has no sharp peak. Light is scattered about
// twice for each unit of optical depth before it leaves.
static float control_coefficient(const CloudLayer *layer, GpuPhase phase, bool truncated) {
    const double absorbed = (1 - luminance(layer->albedo)) * 2 * layer->optical_depth;
    return truncated || (fabsf(phase.asymmetry) <= peaked_asymmetry && phase.law < PHASE_LAW_FIRST_TABLE)
               ? (float)fmax(1 - absorbed, 0)
               : 0;
}

// Chosen by eye, against photographs.
static const struct {
    double width;      // Of one cloud, over the layer's thickness.
    double contrast;   // Above 1, clouds stand apart, with clear air between.
    double gathering;  // Cirrus with edges as sharp as a group of cumulus has would look outlined.
    double elongation; // Of the largest pattern, east to west.
    double fibres;     // The same for the finer ones.
    double swirl;
    double roughness; // In cumulus, amplitude goes as size to the power 2/3 (Rees et al. 2024).
} kinds[] = {[CLOUD_CUMULUS] = {1.25, 6, 1, 1.8, 1, 0.05, 0.3},
             [CLOUD_STRATUS] = {3, 0.7, 1, 1.3, 1, 0.05, 0.3},
             [CLOUD_CIRRUS] = {6, 1.1, 0.35, 3, 5, 0.12, 0.65}};

// The largest scale of detail takes over from the map's texel, unless single clouds are larger than that.
static void add_detail(GpuCloudLayer *packed, const CloudLayer *layer, double radius, double texel_radii,
                       double pixel_radii) {
    const int most_coarse_scales = 4;
    const double cloud_radii = kinds[layer->kind].width * (layer->top - layer->base) / radius;
    const double scales =
        floor(log(4 * fmin(texel_radii, 0.05) / cloud_radii) / log((double)CLOUD_SCALE_RATIO));
    packed->coarse_scales = (int)clamp(scales, layer->kind == CLOUD_CIRRUS, most_coarse_scales);
    packed->cloud_width = (float)cloud_radii;
    packed->wavelength = (float)(cloud_radii * pow(CLOUD_SCALE_RATIO, packed->coarse_scales));
    // A low deck is mottled, but an anvil or a front is smooth, and no stray tower stands above it.
    const double mottling = fmin(sqrt(4e-4 * radius / (layer->top - layer->base)), 1);
    packed->contrast =
        (float)(kinds[layer->kind].contrast * (layer->kind == CLOUD_CUMULUS ? fmax(mottling, 0.4) : 1));
    packed->sheet_contrast = (float)(0.7 * fmax(pow(mottling, 3), 0.11));
    packed->sheet_rise = layer->kind == CLOUD_CUMULUS ? (float)(1.6 * (1 - mottling)) : 0;
    packed->elongation = packed->coarse_scales > 0 ? (float)kinds[layer->kind].elongation : 1;
    packed->gathering = (float)kinds[layer->kind].gathering;
    packed->fibres = (float)kinds[layer->kind].fibres;
    packed->roughness = (float)kinds[layer->kind].roughness;
    packed->swirl = (float)kinds[layer->kind].swirl;
    // Detail that no pixel could show has faded out in the kernel too; this spares it the work.
    packed->detail = packed->wavelength > pixel_radii ? (float)layer->detail : 0;
    packed->capping = layer->kind == CLOUD_CIRRUS ? 0 : packed->detail * (float)square(mottling);
}

GpuCloudLayer cloud_layer_pack(const CloudLayer *layer, const AtlasMap *map, GpuPhase phase, double radius,
                               double pixel_radii, bool exact) {
    const bool weather = cloud_layer_has_weather(layer), truncated = !exact && may_truncate(layer, phase);
    const double texel_radii = fmin(2 * PI / map->width, PI / map->height), longest_step_radii = 0.02;
    GpuCloudLayer packed = {.phase = phase,
                            .albedo = float3(layer->albedo),
                            .extinction = (float)(layer->optical_depth * radius / (layer->top - layer->base)),
                            .map = map->place,
                            .base_lift = (float)lift_of(layer->base / radius),
                            .top_lift = (float)lift_of(layer->top / radius),
                            .map_shift = (float)remainder(-layer->longitude_offset_deg / 360, 1),
                            .map_step_radii = weather ? (float)fmin(texel_radii, longest_step_radii) : 10,
                            // By Eddington's diffuse_transmittance().
                            .saturation = (float)(0.75 * (1 - phase.asymmetry) * layer->optical_depth),
                            .relief = weather ? (float)layer->detail : 0,
                            .wavelength = 1,
                            .may_truncate = truncated,
                            .control_coefficient = control_coefficient(layer, phase, truncated)};
    if (weather)
        add_detail(&packed, layer, radius, texel_radii, pixel_radii);
    return packed;
}

// The columns are those of cloud_column() in the kernels, with no detail, at a middle latitude. A ray runs
// some 600 km in a layer, through a few patches of unrelated weather.
double cloud_layer_grazing_transmittance(const GpuCloudLayer *layer, const AtlasMap *map, double lift) {
    const double patches = 2.5;
    double patch = 0;
    for (int i = 0; i < COVER_LEVELS; i++) {
        const double cover = square((double)i / (COVER_LEVELS - 1));
        const double amount = cover * (1 + layer->saturation) / (1 + layer->saturation * cover);
        const double dome = sqrt(fmin(amount * (1 + 0.5 * layer->sheet_rise * amount) / TALLEST_FIELD, 1));
        const double fill = fmax(1 + layer->relief * (dome - 1), 1e-6);
        const double top = layer->base_lift + fill * (layer->top_lift - layer->base_lift);
        const double length = 2 * (sqrt(fmax(top - lift, 0)) - sqrt(fmax(layer->base_lift - lift, 0)));
        patch += map->cover_shares[i] * exp(-layer->extinction * cover / fill * length / patches);
    }
    return pow(patch, patches);
}
