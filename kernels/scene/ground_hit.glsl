// Where a ray meets a body's ground. Every kernel asks here; src/scene/ground.h is the host's counterpart.
#include "terrain_march.glsl"

// A point near a body. Its height and its place on the terrain have more digits than its offset could hold.
struct Point {
    vec3 offset; // From the body's centre.
    float lift;
    vec3 anchored; // From the terrain's anchor.
};

Chord chord_near(GpuBody body, Point point, vec3 direction) {
    return chord_from(point.offset / body.radius, point.lift, direction, stretch_of(body));
}

// `chord` runs from `point` along `direction`, and is known to be clear up to `start`. `purpose` is a MARCH_.
TerrainHit hit_ground(GpuBody body, Point point, vec3 direction, Chord chord, float start, int purpose) {
    if (!has_terrain(body))
        return TerrainHit(meets_sphere(chord) ? span_below(chord, 0.0).x : FAR, 0.0, 0.0, 0.0);
    GpuTerrain terrain = terrain_at(body.terrain);
    return march_terrain(terrain, body, terrain_ray(terrain, body, chord, point.anchored, direction), start,
                         purpose);
}

bool meets_ground(GpuBody body, Point point, vec3 direction, Chord chord, int purpose) {
    return meets_sphere(chord) ||
           (has_terrain(body) && hit_ground(body, point, direction, chord, 0.0, purpose).t < FAR);
}
