// Transmittance and free flights in a body's air, from the tables of src/trace/tables/air.c, which
// docs/tracer.md derives.
#include "../physics/chord.glsl"
#include "../physics/flight.glsl"
#include "../physics/phase.glsl"
#include "tables.glsl"

layout(binding = UNIT_AIR) uniform sampler2DArray air_tables;

// The row of the tables that describes one chord. Distances are from the chord's closest approach.
struct AirRow {
    float coordinate, first_layer;
    float lowest, span; // Where half of the chord meets the ground, or else 0; and its length in the air.
};

AirRow air_row(GpuBody body, Chord chord) {
    bool grounded = chord.lowest_lift < 0.0;
    float lowest = safe_sqrt(-chord.lowest_lift), highest = safe_sqrt(body.top_lift - chord.lowest_lift);
    float root = sqrt(grounded ? lowest : chord.lowest_lift / max(body.top_lift, TINY));
    return AirRow(0.5 + (grounded ? -0.5 : 0.5) * min(root, 1.0), float(shell_of(body) * AIR_TABLE_LAYERS),
                  lowest, grounded ? body.top_lift / (highest + lowest) : highest);
}

vec4 read_air_table(AirRow row, int layer, float column) {
    vec2 texel = vec2(column, row.coordinate) * float(AIR_TABLE_SIDE - 1) + 0.5;
    return textureLod(air_tables, vec3(texel / float(AIR_TABLE_SIDE), row.first_layer + float(layer)), 0.0);
}

// The optical depth from t to space, per unit of slowness, as if the ray passed through the body unhindered.
// The way out from the ground comes from the lift: in a thin shell, a difference of distances has no digits.
vec3 depth_to_space(AirRow row, Chord chord, float t) {
    float x = chord.past + t;
    float outward = row.lowest > 0.0 ? lift_at(chord, t) / (abs(x) + row.lowest) : abs(x);
    float root = sqrt(saturate(outward / max(row.span, TINY)));
    return read_air_table(row, 0, 0.5 + (x < 0.0 ? -0.5 : 0.5) * root).rgb;
}

// The same from the ground, or from the closest approach of a chord that misses it.
vec3 half_chord_depth(AirRow row) {
    return read_air_table(row, 0, 0.5).rgb;
}

vec3 air_transmittance_to_space(GpuBody body, Chord chord) {
    return exp(-chord.air_slowness * depth_to_space(air_row(body, chord), chord, 0.0));
}

// The share of the scattering at one point that each component does.
struct AirMix {
    vec3 shares[max(AIR_SCATTERER_COUNT, 1)];
};

// Four components' factors on the density.
vec4 air_profiles(int shell, int row, float lift_share) {
    vec2 texel = vec2(sqrt(saturate(lift_share)) * float(AIR_TABLE_SIDE - 1), row) + 0.5;
    return textureLod(air_tables,
                      vec3(texel / float(AIR_TABLE_SIDE), shell * AIR_TABLE_LAYERS + AIR_PROFILE_LAYER), 0.0);
}

// The coefficients are per body radius.
void air_at(GpuBody body, float lift, out AirMix air, out vec3 scattering, out vec3 extinction) {
    int shell = shell_of(body);
    vec4 profiles = vec4(1.0);
    float altitude = altitude_radii(lift);
    scattering = extinction = vec3(0.0);
    air.shares[0] = vec3(0.0);
    for (int i = 0; i < AIR_COMPONENT_COUNT; i++) {
        GpuAirComponent component = component_at(shell, i);
        if (HAS_AIR_PROFILES != 0 && i % 4 == 0)
            profiles = air_profiles(shell, i / 4, lift / body.top_lift);
        float h = altitude - component.datum;
        float density = profiles[i % 4] *
                        exp(min(-h * component.inverse_scale_height, DEEPEST_SCALE_HEIGHTS)) *
                        saturate(1.0 - abs(h - component.peak) * component.inverse_half_width);
        extinction += density * component.extinction;
        scattering += density * component.scattering;
        if (i < AIR_SCATTERER_COUNT)
            air.shares[min(i, air.shares.length() - 1)] = density * component.scattering;
    }
    for (int i = 0; i < AIR_SCATTERER_COUNT; i++)
        air.shares[i] /= max(scattering, TINY);
}

// The mixture's phase function, per steradian.
vec3 air_phase(int shell, AirMix air, float cosine) {
    vec3 phase = vec3(0.0);
    for (int i = 0; i < AIR_SCATTERER_COUNT; i++)
        phase += air.shares[i] *
                 lobe_value(lobe_of(component_at(shell, i).phase), cosine, HAS_AIR_PHASE_TABLES != 0);
    return phase;
}

// Picks a component, so that directions have the pdf dot(air_phase(), channel_probabilities).
Lobe pick_air_lobe(int shell, AirMix air, vec3 channel_probabilities, float u) {
    Lobe lobe = lobe_of(component_at(shell, 0).phase);
    for (int i = 1; i < AIR_SCATTERER_COUNT; i++) {
        u -= dot(air.shares[i - 1], channel_probabilities);
        if (u >= 0.0)
            lobe = lobe_of(component_at(shell, i).phase);
    }
    return lobe;
}

// A point of a chord, with its depth_to_space().
struct AirPoint {
    float t;
    vec3 depth;
};

AirPoint air_point(AirRow row, Chord chord, float t) {
    return AirPoint(t, depth_to_space(row, chord, t));
}

vec3 air_opacity(Chord chord, AirPoint from, AirPoint to) {
    return opacity_of(max(from.depth - to.depth, 0.0) * chord.air_slowness);
}

// The point at which one channel has `depth` left to space.
AirPoint point_at_depth(AirRow row, Chord chord, vec3 half_depth, int channel, float depth) {
    float halves = depth / max(channel_of(half_depth, channel), TINY);
    bool descending = halves > 1.0;
    vec4 found = read_air_table(row, 1 + channel, sqrt(sqrt(saturate(descending ? 2.0 - halves : halves))));
    float outward = found.a * row.span, x = (descending ? -1.0 : 1.0) * (row.lowest + outward);
    float t = row.lowest > 0.0 && x * chord.past > 0.0
                  ? (outward * (2.0 * row.lowest + outward) - chord.lift) / (x + chord.past)
                  : x - chord.past;
    return AirPoint(t, half_depth * (descending ? 2.0 - found.rgb : found.rgb));
}

// A point that is forced to scatter.
struct AirCollision {
    float t;
    vec3 weight; // The transmittance to it, times its scattering coefficient, over its pdf.
    AirMix air;
};

// Between two points. One channel, picked by how much light it stands to scatter, gives the distance, and the
// pdf is that of all three together, so the weight is bounded (spectral MIS: Wilkie et al. 2014). `u` picks
// the distance and the channel, and `law` how flights fall off.
AirCollision collide_with_air(GpuBody body, Chord chord, AirRow row, vec3 half_depth, AirPoint from,
                              AirPoint to, vec3 throughput, FlightLaw law, vec2 u) {
    vec3 opacity = opacity_of(felt_depth(law, max(from.depth - to.depth, 0.0) * chord.air_slowness));
    vec3 masses = throughput * opacity;
    int channel = pick_channel(masses, u.y);
    float flown = true_depth(law, optical_depth_of(u.x * channel_of(opacity, channel))) / chord.air_slowness;
    AirPoint point = point_at_depth(row, chord, half_depth, channel, channel_of(from.depth, channel) - flown);

    AirCollision collision;
    collision.t = min(max(point.t, from.t), to.t);
    vec3 scattering, extinction;
    air_at(body, lift_at(chord, collision.t), collision.air, scattering, extinction);
    vec3 depth = max(from.depth - point.depth, 0.0) * chord.air_slowness;
    float pdf_times_mass =
        dot(throughput * exp(-felt_depth(law, depth)) * felt_density(law, depth), extinction);
    collision.weight = exp(-depth) * scattering * (sum(masses) / max(pdf_times_mass, TINY));
    return collision;
}
