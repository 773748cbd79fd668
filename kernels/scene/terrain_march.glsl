// Rays over terrain, by cone stepping: each step goes as far as the land could not have risen.
#include "../physics/chord.glsl"
#include "../physics/lens.glsl"
#include "terrain_field.glsl"

// How wide a pixel is at a place. Detail follows it, so every ray of a picture meets the same surface.
float terrain_footprint(GpuTerrain terrain, GpuBody body, float camera_distance) {
    const float FINEST_PIXEL_RAD = 4e-6; // Floats keep no finer detail.
    float width =
        PROJECTION == ORTHOGRAPHIC ? view.pixel_length : camera_distance * max(view.lens.z, FINEST_PIXEL_RAD);
    return max(width * terrain.sphere_radii / body.radius, 1e-12);
}

struct TerrainRay {
    Chord chord;
    vec3 step, onward; // From the anchor in the maps' axes, and that for each unit of t.
    vec3 distances;    // The square of that from the camera, as a polynomial in t.
};

// `anchored` and `direction` are those of the chord, in the camera's axes.
TerrainRay terrain_ray(GpuTerrain terrain, GpuBody body, Chord chord, vec3 anchored, vec3 direction) {
    vec3 seen = anchored - terrain.camera, onward = direction * chord.slowness * body.radius;
    return TerrainRay(chord, to_map(terrain, anchored), to_map(terrain, onward),
                      vec3(length_squared(seen), 2.0 * dot(seen, onward), length_squared(onward)));
}

struct TerrainHit {
    float t;       // FAR if there is none.
    float further; // From there to the best estimate of the surface, which is a small part of a pixel.
    float lift;    // Just above the surface there.
    float slope;   // Of the horizon from there, at most.
};

// What a march is for.
const int MARCH_SHADOW = 0; // Any hit will do.
const int MARCH_HIT = 1;
const int MARCH_PIXEL = 2;   // How far every ray of this one's pixel is clear.
const int MARCH_ECLIPSE = 3; // As for a shadow, but on another body, which may be far closer to the camera.

TerrainHit march_terrain(GpuTerrain terrain, GpuBody body, TerrainRay ray, float start, int purpose) {
    // In footprints: the shortest step, how near a hit is found, how far above it the next ray starts, and
    // how far a pixel's rays spread.
    const float LEAST_STEP = 0.6, TOLERANCE = 0.1, BIAS = 0.03, SPREAD = 1.0;
    // Cones are wider than they need be. Steps also grow with the way so far, faster as they run out.
    const float OVERSTEP = 1.4, LEAST_GROWTH = 0.006;
    const float ECLIPSE_FOOTPRINT = 0.01; // In radii, at most.
    Chord chord = ray.chord;
    float floor_t = span_below(chord, 0.0).x;
    bool meets_floor = meets_sphere(chord);
    vec2 span =
        span_below(chord, purpose == MARCH_PIXEL ? max(body.top_lift, terrain.top_lift) : terrain.top_lift);
    float first = max(span.x, start), last = meets_floor ? floor_t : span.y;
    float across = safe_sqrt(1.0 + chord.lowest_lift); // The line's distance from the centre.

    // The hit is between two points, above and below, once one is found below.
    vec2 above = vec2(first, 0.0), below = vec2(FAR, 0.0);
    TerrainHit hit = TerrainHit(FAR, 0.0, 0.0, 0.0);
    float t = min(first, last);
    int refinements = 0;
    for (int steps = 0; steps < view.terrain_steps; steps++) {
        float altitude = altitude_radii(lift_at(chord, t));
        float footprint = terrain_footprint(
            terrain, body, safe_sqrt(ray.distances.x + t * (ray.distances.y + t * ray.distances.z)));
        footprint = purpose == MARCH_ECLIPSE ? min(footprint, ECLIPSE_FOOTPRINT) : footprint;
        march_work += 1 + 6 * HAS_TERRAIN_DETAIL;
        float margin = purpose == MARCH_PIXEL ? SPREAD * footprint : 0.0;
        Clearance clearance = terrain_clearance(terrain, ray.step + t * ray.onward,
                                                altitude * terrain.sphere_radii - margin, footprint);
        // A ray that leaves the ground is above it, whatever the rounding.
        float height = t > 0.0 || purpose == MARCH_PIXEL ? clearance.height : max(clearance.height, 0.0);
        bool is_under = height < 0.0 || (meets_floor && t >= last);
        float surface = altitude + (BIAS * footprint - height) / terrain.sphere_radii;
        surface = max(surface * 1.0000005, BIAS * footprint);
        hit = TerrainHit(t, 0.0, surface * (2.0 + surface), clearance.slope);
        if (is_under)
            below = vec2(t, min(height, 0.0));
        else
            above = vec2(t, height);

        float rise = terrain.sphere_radii * (chord.past + t) / (1.0 + altitude);
        float closing = clearance.slope * across / (1.0 + altitude) - rise;
        float growth = LEAST_GROWTH * exp2(12.0 * float(steps) / float(view.terrain_steps) - 2.0);
        float stride =
            max(OVERSTEP * height / max(closing, 1e-9), max(LEAST_STEP * footprint, growth * (t - first)));
        bool is_bracketed = below.x < FAR;
        bool is_found = purpose != MARCH_HIT || abs(height) < TOLERANCE * footprint || refinements == 6;
        if (is_bracketed ? is_found : t + stride >= last && !meets_floor)
            break;
        refinements += int(is_bracketed);
        float share = clamp(above.y / max(above.y - below.y, TINY), 0.05, 0.95);
        t = is_bracketed ? mix(above.x, below.x, share) : min(t + stride, last);
    }
    bool is_met = meets_floor || (below.x < FAR && first < last);
    hit.further = below.x < FAR ? mix(above.x, below.x, above.y / max(above.y - below.y, TINY)) - hit.t : 0.0;
    hit.t = !is_met ? FAR : purpose == MARCH_PIXEL ? above.x : hit.t;
    return hit;
}
