// Rays through cloud layers. A ray is tracked from column to column. Between two, the top and the density are
// linear, so that optical depth is integrated and inverted in closed form, with no null collisions, and a
// step of any length still finds a thin sheet.
#include "../physics/chord.glsl"
#include "../physics/lens.glsl"
#include "../physics/phase.glsl"
#include "cloud_field.glsl"

// The part of a step that is in cloud. Optical depths here are in units of t times density.
struct CloudStretch {
    float t, span;
    float density, density_slope;
    float top_lift, top_slope;
    float depth_before;
};

float stretch_depth(CloudStretch stretch) {
    return max(stretch.span * (stretch.density + 0.5 * stretch.density_slope * stretch.span), 0.0);
}

// Where the ray's lift, a parabola in t, is under the straight top that joins two columns.
CloudStretch stretch_between(Chord chord, float from, float to, Column near, Column far, float depth_before) {
    float inverse_span = 1.0 / max(to - from, 1e-12);
    float top_slope = (far.top_lift - near.top_lift) * inverse_span;
    Chord relative = chord;
    relative.lift = lift_at(chord, from);
    relative.past = chord.past + from - 0.5 * top_slope;
    vec2 under = clamp(span_below(relative, near.top_lift), 0.0, to - from);
    float density_slope = (far.density - near.density) * inverse_span;
    vec2 densities = max(near.density + density_slope * under, 0.0);
    float span = under.y - under.x;
    return CloudStretch(from + under.x, span, densities.x, (densities.y - densities.x) / max(span, 1e-12),
                        near.top_lift + top_slope * under.x, top_slope, depth_before);
}

// A point in a cloud, and the column that it lies in.
struct CloudPoint {
    float t;
    float top_lift, density;
};

// The point that lies `depth` into a stretch.
CloudPoint point_in_stretch(CloudStretch stretch, float depth) {
    float density = safe_sqrt(square(stretch.density) + 2.0 * stretch.density_slope * depth);
    float along = min(2.0 * depth / max(stretch.density + density, TINY), stretch.span);
    return CloudPoint(stretch.t + along, stretch.top_lift + stretch.top_slope * along, density);
}

// How a march spends its steps.
struct Stride {
    float first;  // Times the column's own step. It is jittered, which turns a step's error into noise.
    float growth; // The least step, as a share of the way so far: far clouds matter less to a scattered ray.
    int step_count;
    bool finishes; // Steps lengthen to reach the end. Otherwise the march stops short.
};

struct March {
    float t;     // How far it got.
    float depth; // Optical, up to there.
    vec2 covers; // Of the column where the ray enters the layer, or comes closest to it.
    CloudStretch picked;
    float u;
};

// Keeps a stretch with a probability that goes as the light that it stops, by a reservoir of one (Chao 1982).
// The one random number is stretched after each choice, so it stays stratified.
void pick_by_opacity(inout March march, CloudStretch stretch, float depth) {
    float before = opacity_of(march.depth), after = opacity_of(march.depth + depth);
    float keep = after > before ? before / after : 1.0;
    bool takes = march.u >= keep;
    march.u = min(takes ? (march.u - keep) / (1.0 - keep) : march.u / keep, 0.999999);
    if (takes)
        march.picked = stretch;
}

// The cloud that a ray starts in, as the ray that came there found it. A long step smooths a cloud's top, so
// the column that is really at the point might leave it outside.
struct CloudStart {
    int layer; // Or NOTHING.
    float top_lift;
};

// How wide a pixel is at a point, which is in the body's own round axes.
float footprint_radii(GpuBody body, vec3 local) {
    return PROJECTION == ORTHOGRAPHIC ? view.pixel_length / body.radius
                                      : distance(local, body.camera_local) * view.lens.z;
}

// A chord in those axes.
struct CloudRay {
    Chord chord;
    GpuBody body;
    float first_top_lift; // In place of the first column's, if it is positive.
};

CloudRay cloud_ray(GpuBody body, Chord chord) {
    chord.origin = to_local(chord.origin, body.meridian, body.pole);
    chord.direction = to_local(chord.direction, body.meridian, body.pole);
    return CloudRay(chord, body, 0.0);
}

// Goes on to `end`, unless the optical depth passes `depth_limit` or the steps run out. `extinction` is per
// unit of t. With `u` negative the last stretch is picked, and otherwise one by its opacity.
March march_layer(GpuCloudLayer layer, CloudRay ray, float end, float extinction, float depth_limit,
                  Stride stride, float u) {
    Chord chord = ray.chord;
    vec2 outer = span_below(chord, layer.top_lift), inner = span_below(chord, layer.base_lift);
    float last = min(end, end < inner.y ? inner.x : outer.y);
    float start = max(outer.x, 0.0);
    start = max(min(start >= inner.x ? max(start, inner.y) : start, last), 0.0);
    last = max(last, start);
    // A step is measured over the ground, along which the columns change.
    float ground_speed = sqrt(clamp(1.0 + chord.lowest_lift, 1e-6, 1.0));
    float slowness = HAS_CLOUD_DETAIL != 0 && layer.detail > 0.0 ? 1.0 : 1.0 / ground_speed;

    March march =
        March(start, 0.0, vec2(0.0), CloudStretch(start, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), max(u, 0.0));
    Column near = Column(0.0, 0.0, vec2(0.0), 0.0);
    float next = start, least_step = 0.0;
    bool beneath = false;
    for (int steps = 0; steps < stride.step_count; steps++) {
        vec3 local = chord.origin + next * chord.direction;
        float footprint = HAS_CLOUD_DETAIL != 0 ? footprint_radii(ray.body, local) : 0.0;
        Column far =
            cloud_column(layer, local * vec3(1.0, HAS_FLATTENING != 0 ? ray.body.latitude_stretch : 1.0, 1.0),
                         lift_at(chord, next), max(footprint, 1e-9), least_step);
        march_work += HAS_CLOUD_MAPS + 4 * HAS_CLOUD_DETAIL;
        float reach = far.clear_radii * slowness;
        // One column serves for a crossing that is much shorter than a step.
        if (steps == 0) {
            far.top_lift = ray.first_top_lift > 0.0 ? ray.first_top_lift : far.top_lift;
            near = far;
            next = last - start < 0.5 * reach ? last : next;
            march.covers = far.covers;
        }
        CloudStretch stretch = stretch_between(chord, march.t, next, near, far, march.depth);
        float depth = beneath ? 0.0 : extinction * stretch_depth(stretch);
        if (u >= 0.0)
            pick_by_opacity(march, stretch, depth);
        else
            march.picked = stretch;
        march.depth += depth;
        march.t = next;
        near = far;

        least_step = stride.growth * (next - start);
        float planned = max(reach * stride.first, least_step);
        planned = stride.finishes ? max(planned, (last - next) * exp2(float(steps + 2 - stride.step_count)))
                                  : planned;
        beneath = next >= inner.x && next < inner.y;
        next =
            min(beneath ? inner.y : min(next + planned, next < inner.x && inner.x < inner.y ? inner.x : last),
                last);
        if (march.t >= last || march.depth >= depth_limit)
            break;
    }
    march.t = march.t < last ? march.t : end;
    return march;
}

// The cosine above which forward peaks are truncated. A low Sun needs more of the peak, since a small turn
// then changes how far its light has to go.
float cap_cosine_at(GpuBody body, vec3 offset, bool truncates) {
    return truncates ? mix(view.dusk_cap_cosine, view.noon_cap_cosine, saturate(sun_height(body, offset)))
                     : SUNWARD_CAP_COSINE;
}

struct CloudOptics {
    Lobe lobe;
    vec3 albedo;
    float extinction_share; // Of the layer's own.
};

// What is cut from the peak counts as not scattered, which thins the cloud (Joseph et al. 1976).
CloudOptics layer_optics(GpuCloudLayer layer, float cap_cosine) {
    // A thin layer's walks are short anyway, and too few to blur a wide cap.
    const float THIN_CAP_COSINE = 0.95;
    cap_cosine = layer.saturation < 1.0 ? max(cap_cosine, THIN_CAP_COSINE) : cap_cosine;
    Lobe lobe = layer.may_truncate != 0 && cap_cosine < 1.0 ? truncated_lobe(layer.phase, cap_cosine)
                                                            : lobe_of(layer.phase);
    vec3 remaining = 1.0 - layer.albedo * (1.0 - lobe.kept_share);
    return CloudOptics(lobe, layer.albedo * lobe.kept_share / remaining, remaining.g);
}

// Long steps thicken detailed clouds a little. Probes take exact ones, so that their gains mend that.
float step_scale() {
    return IS_PROBE * HAS_CLOUD_DETAIL != 0 ? EXACT_STEP_SCALE : view.step_scale;
}

// `u` is for the length of the steps.
Stride shadow_stride(float u) {
    return Stride(step_scale() * (0.75 + 0.5 * u), view.shadow_growth, view.shadow_steps, true);
}

// A walk reads the field afresh at each vertex. A truncated one has fewer, so a probe's takes shorter steps
// to resolve as much as an exact one. Its flights and shadow rays share this, or they would see different
// clouds.
Stride walk_stride(float cap_cosine, float u) {
    const float TRUNCATED_SCALE = 0.7;
    Stride stride = shadow_stride(u);
    stride.first *=
        IS_PROBE * HAS_CLOUD_DETAIL != 0 && cap_cosine < SUNWARD_CAP_COSINE ? TRUNCATED_SCALE : 1.0;
    return stride;
}

Stride camera_stride(float u) {
    return Stride(step_scale() * (0.5 + 0.5 * u), 0.0, view.camera_steps, true);
}

// The transmittance to space with truncated peaks (x), and with whole ones (y). Past a certain optical depth
// the ray is stopped at random, in place of being dimmed further. `u` is for that, and for the stride.
vec2 cloud_transmittance_to_space(GpuBody body, Chord chord, CloudStart start, float cap_cosine, vec2 u) {
    const float SURE_DEPTH = HAS_WHOLE_PEAKS != 0 ? 12.0 : 2.5; // See peak_guide().
    CloudRay ray = cloud_ray(body, chord);
    float limit = SURE_DEPTH + optical_depth_of(u.x);
    Stride stride = walk_stride(cap_cosine, u.y);
    vec2 depths = vec2(0.0);
    for (int i = 0; i < CLOUD_LAYER_COUNT; i++) {
        GpuCloudLayer layer = layer_at(shell_of(body), i);
        float share = layer_optics(layer, cap_cosine).extinction_share;
        float extinction = layer.extinction * share * chord.slowness;
        ray.first_top_lift = i == start.layer ? start.top_lift : 0.0;
        depths += vec2(1.0, 1.0 / share) *
                  march_layer(layer, ray, FAR, extinction, limit - depths.x, stride, -1.0).depth;
    }
    return depths.x < limit ? exp(-depths + max(depths.x - SURE_DEPTH, 0.0)) : vec2(0.0);
}
