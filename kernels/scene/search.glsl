// Finds what a ray meets next among globes, with their air, and rings.
#include "../physics/chord.glsl"
#include "tables.glsl"

// A position in two parts, so that bodies close to one another stay exact however far off the camera is.
struct Origin {
    vec3 coarse, fine;
};

Origin origin_near(GpuBody body, vec3 offset) {
    return Origin(body.centre, body.centre_low + offset);
}

vec3 from_origin(Origin origin, vec3 centre, vec3 centre_low) {
    precise vec3 between = (centre - origin.coarse) + (centre_low - origin.fine);
    return between;
}

struct Hit {
    float distance; // 0 if the ray starts inside the air.
    vec3 offset;    // From the body's centre.
    int body, ring;
    int count; // Of all the things along the ray.
};

const Hit NO_HIT = Hit(FAR, vec3(0.0), NOTHING, NOTHING, 0);

void keep_nearer(inout Hit nearest, Hit hit) {
    int count = nearest.count + 1;
    if (hit.distance < nearest.distance)
        nearest = hit;
    nearest.count = count;
}

// Its distance is FAR if the ray misses.
Hit hit_globe(int index, Origin origin, vec3 direction) {
    GpuBody body = body_at(index);
    Approach pass = approach(from_origin(origin, body.centre, body.centre_low), direction);
    float top_squared = square(body.radius) * (1.0 + body.top_lift);
    vec2 span = spheroid_span(pass.offset, direction, body.stretch, top_squared);
    bool met = span.x < span.y && pass.distance + (body.top_lift > 0.0 ? span.y : 0.0) > 0.0;
    float entry = max(span.x, -pass.distance);
    return Hit(met ? pass.distance + entry : FAR, pass.offset + entry * direction, index, NOTHING, 0);
}

Hit hit_ring(int index, Origin origin, vec3 direction) {
    GpuRing ring = ring_at(index);
    Approach pass = approach(from_origin(origin, ring.centre, ring.centre_low), direction);
    float climb = dot(direction, ring.pole);
    float beyond = -dot(pass.offset, ring.pole) / (abs(climb) < 1e-9 ? 1e-9 : climb);
    vec3 offset = pass.offset + beyond * direction;
    float radius_squared = length_squared(offset);
    bool met = pass.distance + beyond > 0.0 && radius_squared > square(ring.inner) &&
               radius_squared < square(ring.outer);
    return Hit(met ? pass.distance + beyond : FAR, offset, ring.body, index, 0);
}

// Leaves out one globe or ring, the one that the ray is in or has just left, and bodies from `body_limit` on.
Hit find_hit(Origin origin, vec3 direction, float reach, int body_limit, int own_globe, int own_ring) {
    Hit nearest = NO_HIT;
    for (int i = 0; i < BODY_COUNT; i++) {
        Hit hit = hit_globe(i, origin, direction);
        if (hit.distance < reach && i != own_globe && i < body_limit)
            keep_nearer(nearest, hit);
    }
    for (int i = 0; i < RING_COUNT; i++) {
        Hit hit = hit_ring(i, origin, direction);
        if (hit.distance < reach && i != own_ring && hit.body < body_limit)
            keep_nearer(nearest, hit);
    }
    return nearest;
}
