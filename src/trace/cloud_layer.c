#include "trace/cloud_layer.h"

#include "trace/billows.h"
#include "trace/floats.h"
#include <stdlib.h>

static double blunt_albedo(double albedo, double kept_share) {
    return albedo * kept_share / (1 - albedo * (1 - kept_share));
}

// Diffusion depends on the scattering coefficient times the mean of 1 - cos, so the cap is given as much
// of that as the peak had. The tail's share and moment are integrals of the Henyey-Greenstein function.
void cloud_layer_blunt(GpuCloudLayer *layer, double cap_cosine) {
    const double g = layer->asymmetry, root = sqrt(1 + g * g - 2 * g * cap_cosine);
    const double tail = (1 - g * g) / (2 * g) * (1 / root - 1 / (1 + g));
    const double tail_moment = ((1 - g * g) * (1 + g - root) / (2 * g) - square(1 - g) * tail) / (2 * g);
    const double kept = tail + (1 - g - tail_moment) / (0.5 * (1 - cap_cosine));
    const Vec3 albedo = vec_of(layer->albedo);
    layer->cap_cosine = (float)cap_cosine;
    layer->tail_share = (float)tail;
    layer->kept_share = (float)kept;
    layer->blunt_extinction_share = (float)(1 - luminance(albedo) * (1 - kept));
    layer->blunt_albedo = float3(
        (Vec3){blunt_albedo(albedo.x, kept), blunt_albedo(albedo.y, kept), blunt_albedo(albedo.z, kept)});
}

// The blunted extinction is one number, so it needs a nearly grey albedo.
static bool can_blunt(const CloudLayer *layer) {
    const double lowest = fmin(layer->albedo.x, fmin(layer->albedo.y, layer->albedo.z));
    return !layer->exact && layer->phase.law == PHASE_HENYEY_GREENSTEIN && layer->phase.asymmetry > 0.6 &&
           vec_max_component(layer->albedo) - lowest < 0.02;
}

// Like a mipmap, billows fade out as the pixels outgrow them, and with them goes their cost.
static bool add_billows(GpuCloudLayer *packed, const CloudLayer *layer, double texel_radii,
                        CloudViewing viewing) {
    const double tile_radii = fmin(24 * (layer->top - layer->base) / viewing.radius, 14 * texel_radii);
    const double pixels_per_tile = tile_radii / viewing.pixel_radii;
    packed->billow_frequency = (float)(1 / tile_radii);
    packed->billow_strength = (float)(layer->detail * clamp(pixels_per_tile / 12 - 1, 0, 1));
    if (packed->billow_strength > 0)
        packed->step_radii = (float)(tile_radii / clamp(pixels_per_tile, 24, 2 * BILLOW_SIDE));
    return packed->billow_strength > 0 && pixels_per_tile > 2 * BILLOW_SIDE;
}

GpuCloudLayer cloud_layer_pack(const CloudLayer *layer, const AtlasMap *map, CloudViewing viewing,
                               bool *wants_fine_billows) {
    const double texel_radii = layer->map ? fmin(2 * PI / map->width, PI / map->height) : 10;
    GpuCloudLayer packed = {.albedo = float3(layer->albedo),
                            .blunt_albedo = float3(layer->albedo),
                            .asymmetry = (float)layer->phase.asymmetry,
                            .rayleigh = layer->phase.law == PHASE_RAYLEIGH,
                            .blunt_extinction_share = 1,
                            .cap_cosine = 2,
                            .tail_share = 1,
                            .kept_share = 1,
                            .map = map->place,
                            .base_lift = (float)lift_of(layer->base / viewing.radius),
                            .top_lift = (float)lift_of(layer->top / viewing.radius),
                            .extinction =
                                (float)(layer->optical_depth * viewing.radius / (layer->top - layer->base)),
                            .map_shift = (float)remainder(-layer->longitude_offset_deg / 360, 1),
                            .relief = layer->map ? (float)layer->detail : 0,
                            .step_radii = (float)(layer->map ? fmin(texel_radii, 0.02) : texel_radii)};
    if (can_blunt(layer))
        cloud_layer_blunt(&packed, viewing.preview ? -0.5 : getenv("CAP") ? atof(getenv("CAP")) : 0.5);
    if (layer->map && add_billows(&packed, layer, texel_radii, viewing))
        *wants_fine_billows = true;
    return packed;
}
