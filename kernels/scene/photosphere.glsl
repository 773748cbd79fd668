// The Sun's face: granules, spots and faculae. Their sizes and contrasts are the real ones, and their places
// are invented. Points are on the unit sphere, in the world's axes. Lengths are in megametres, on a Sun of
// the real size.
#include "../physics/math.glsl"
#include "billows.glsl"
#include "tables.glsl"

layout(binding = IMAGE_SUN_BILLOWS, rg32ui) readonly uniform uimage2D sun_billows;

const float SUN_RADIUS_MM = 695.7;

float sun_noise(vec3 tiles) {
    return billow_value(imageLoad(sun_billows, billow_texel(SUN_BILLOW_SIDE, tiles)).xy, SUN_BILLOW_SIDE,
                        tiles);
}

// Four numbers in [0, 1): pcg4d, from Jarzynski and Olano 2020.
vec4 sun_random(ivec3 key) {
    uvec4 v = uvec4(key, view.sun_seed) * 1664525u + 1013904223u;
    for (int round = 0; round < 2; round++) {
        v.x += v.y * v.w;
        v.y += v.z * v.x;
        v.z += v.x * v.y;
        v.w += v.y * v.z;
        v ^= round == 0 ? v >> 16 : uvec4(0u);
    }
    return vec4(ivec4(v >> 8)) / 16777216.0;
}

// The green's departure from its mean at the disk's centre: bright cells between dark lanes. It is a cut
// through a power diagram, whose cells swell and vanish as their weights swing. The two constants make its
// mean 0, and its RMS the 19.4% that Wedemeyer-Boehm and Rouppe van der Voort 2009 find once the telescope's
// blur is taken out.
float granulation(vec3 point) {
    const float LANE_WIDTH = 0.16, MEAN = 0.435, CONTRAST = 0.62;
    vec3 place = askew(point) * (1.0 / GRANULE_RADII);
    place += 0.35 * vec3(sun_noise(0.05 * place), sun_noise(0.05 * place.yzx), sun_noise(0.05 * place.zxy));
    vec3 corner = floor(place);
    float nearest = FAR, total = 0.0, heat = 0.0;
    for (int i = 0; i < 27; i++) {
        vec3 cell = corner + vec3(i % 3, i / 3 % 3, i / 9) - 1.0;
        vec4 random = sun_random(ivec3(cell));
        vec2 swings = abs(fract(view.granule_turns * vec2(1.0, 0.618) + random.ww * vec2(1.0, 17.0)) - 0.5);
        float power = length_squared(cell - place + random.xyz) + 0.7 * (swings.x + swings.y);
        total += exp(-power / LANE_WIDTH);
        heat = power < nearest ? fract(251.0 * random.w) : heat;
        nearest = min(nearest, power);
    }
    // The nearest cell's share is 1/2 in a lane and 1/3 where three meet, which rounds the corners.
    float share = exp(-nearest / LANE_WIDTH) / total, dome = smoothstep(0.36, 1.0, share);
    float mottling = 0.3 * sun_noise(0.13 * place.yxz);
    return CONTRAST *
           (mix(0.85, 0.6 + 0.5 * heat, smoothstep(0.5, 0.7, share)) * dome * (0.85 + mottling) - MEAN);
}

// What granules leave in a pixel that holds several: the mean of that many, at random, in cells of about its
// size. A view that is close enough has the granules themselves.
float surface_grain(vec3 point) {
    const float GRAIN = 0.15; // Gives the RMS of the granules' own mean over a pixel.
    float resolved = HAS_GRANULES != 0 ? saturate(COARSEST_GRANULES - view.granules_per_px) : 0.0;
    float granules = exp2(floor(log2(max(view.granules_per_px, 1.0))));
    vec4 random = sun_random(ivec3(floor(askew(point) / (GRANULE_RADII * granules))));
    float swing = 4.0 * abs(fract(view.granule_turns + random.x) - 0.5) - 1.0;
    float grain = GRAIN * sqrt(3.0 * (1.0 - resolved * resolved)) * swing / granules;
    return HAS_GRANULES != 0 ? grain + resolved * granulation(point) : grain;
}

struct SpotGroup {
    int index;
    vec2 place_mm; // Of the point: along the group towards its leading spot, and across it.
    float leader_mm, length_mm;
    float away; // In lengths.
};

// Groups lie in two belts, and their leading spots lean to the equator (Joy's law). Each turns at its
// latitude's rate, in degrees a day from Snodgrass and Ulrich 1990.
SpotGroup nearest_group(vec3 point) {
    const float GOLDEN_TURN = 0.618034;
    vec3 pole = view.sun_pole, first = across(pole, vec2(1.0, 0.0));
    SpotGroup nearest = SpotGroup(0, vec2(FAR), 1.0, 1.0, FAR);
    for (int i = 0; i < view.spot_groups; i++) {
        vec4 random = sun_random(ivec3(i, 0, 1 << 20));
        float sine = (random.x < 0.5 ? -1.0 : 1.0) * mix(0.1, 0.47, random.y);
        float rate_deg = 14.713 - sine * sine * (2.396 + 1.787 * sine * sine);
        vec2 around =
            on_circle(fract(float(i) * GOLDEN_TURN + 0.08 * random.z + rate_deg / 360.0 * view.sun_days));
        vec3 outward = around.x * first + around.y * cross(pole, first);
        vec3 centre = sqrt(1.0 - sine * sine) * outward + sine * pole, ahead = cross(pole, outward);
        vec3 along = normalize(ahead - 0.5 * sine * cross(centre, ahead));
        float leader_mm = 5.0 * pow(5.5, random.w), length_mm = 25.0 + 4.0 * leader_mm;
        vec3 offset_mm = (point - centre) * SUN_RADIUS_MM;
        float away = length(offset_mm) / length_mm;
        if (away < nearest.away)
            nearest = SpotGroup(i, vec2(dot(offset_mm, along), dot(offset_mm, cross(centre, along))),
                                leader_mm, length_mm, away);
    }
    return nearest;
}

// A factor on the green: about 0.15 in an umbra, and 0.75 in a penumbra, whose filaments run outwards
// (Solanki 2003). `quiet` is that of the open surface. Spots that touch run together, and the smallest,
// pores, have no penumbra.
float spotted(SpotGroup group, vec3 point, float quiet) {
    const float UMBRA = 0.15, PORE = 0.4, PENUMBRA = 0.75, UMBRA_SHARE = 0.42, LARGEST_PORE_MM = 2.2;
    vec2 ragged = vec2(sun_noise(2.5 * point), sun_noise(2.5 * point.yzx)) - 0.5;
    vec2 place = group.place_mm + (1.0 + 0.15 * group.leader_mm) * ragged, outward = vec2(1.0, 0.0);
    float pores = 0.0, umbra = 0.0, penumbra = 0.0, strongest = 0.0, radius_of_strongest = 1.0;
    for (int i = 0; i < SPOTS_IN_GROUP; i++) {
        vec4 random = sun_random(ivec3(group.index, i + 1, 1 << 20));
        float share = i == 0 ? 1.0 : i < 3 ? mix(0.35, 0.7, random.z) : 0.04 * pow(6.0, random.z);
        float along = i == 0 ? 0.45 : i < 3 ? -0.3 - 0.25 * random.x : 1.1 * random.x - 0.65;
        vec2 offset = place - group.length_mm * vec2(along, 0.3 * (random.y - 0.5) * (0.5 + random.w));
        float radius = share * group.leader_mm,
              field = square(square(radius * radius / max(dot(offset, offset), 1e-3)));
        bool is_pore = radius < LARGEST_PORE_MM;
        pores += is_pore ? field : 0.0;
        umbra += is_pore ? 0.0 : field * pow(UMBRA_SHARE, 8.0);
        penumbra += is_pore ? 0.0 : field;
        outward = field > strongest ? offset : outward;
        radius_of_strongest = field > strongest ? radius : radius_of_strongest;
        strongest = max(strongest, field);
    }
    float radii = length(outward) / radius_of_strongest;
    float filaments =
        sun_noise(vec3(normalize(outward + 1e-6) * 0.07 * radius_of_strongest, 0.04 * radii)) - 0.5;
    float dots = 0.75 + 0.75 * square(sun_noise(30.0 * point));
    float outside_umbra = mix(quiet, PENUMBRA * (0.72 + 0.36 * min(radii, 1.0)) * (1.0 + 0.55 * filaments),
                              smoothstep(0.7, 1.4, penumbra * exp(1.2 * filaments)));
    outside_umbra = mix(outside_umbra, PORE * dots, smoothstep(0.2, 3.0, pores * exp(4.0 * (1.0 - quiet))));
    return mix(outside_umbra, UMBRA * dots, smoothstep(0.3, 2.5, umbra * exp(-1.5 * filaments)));
}

// Faculae lie in a lace round each group. They are the hot walls of magnetic pits, so they show only from the
// side: up to a fifth brighter near the limb, and not at all at the disk's centre.
float faculae(SpotGroup group, vec3 point, float mu) {
    const float MOST_CONTRAST = 0.28;
    float plage = exp(-square(group.away / 1.25));
    float lace = 0.55 * sun_noise(1.3 * point.zxy) + 0.45 * sun_noise(5.0 * askew(point));
    return view.faculae * MOST_CONTRAST * square(1.0 - mu * mu) * smoothstep(0.0, 0.2, 0.62 * plage - lace);
}

// A factor on the radiance, at a cosine `mu` from the zenith. By Wien's law, a change of temperature moves
// the logarithm of each channel as one over its wavelength.
vec3 photosphere_pattern(vec3 point, float mu) {
    const vec3 RESPONSE = 550.0 / vec3(610.0, 550.0, 465.0);
    // A slanting view sees higher and smoother layers.
    float granules = view.sun_turbulence * sqrt(mu) * surface_grain(point);
    if (HAS_SUNSPOTS == 0)
        return 1.0 + RESPONSE * granules;
    SpotGroup group = nearest_group(point);
    float quiet = 1.0 + granules + faculae(group, point, mu);
    return pow(vec3(group.away < 1.2 ? spotted(group, point, quiet) : quiet), RESPONSE);
}
