// The terrain at a place: its map, and the octaves of detail that a pixel there could show. src/scene/terrain
// makes them, and docs/tracer.md has the design.
//
// A place is `step`, the way from the anchor in the maps' axes. Every coordinate is the anchor's, from the
// host's doubles, plus a difference in which nothing cancels, so a pebble by the camera keeps its shape.
#include "tables.glsl"

layout(binding = IMAGE_HEIGHTS, r32ui) readonly uniform uimage2DArray height_pages;
layout(binding = IMAGE_TILE_HEIGHTS, rg32ui) readonly uniform uimage2DArray tile_heights;
layout(binding = UNIT_TILE_SHADING) uniform sampler2DArray tile_shading;

vec3 to_map(GpuTerrain terrain, vec3 v) {
    return vec3(dot(terrain.to_map_x, v), dot(terrain.to_map_y, v), dot(terrain.to_map_z, v));
}

struct MapCell {
    ivec3 corner; // Its north-west texel, in the pages.
    vec2 within;
};

MapCell map_cell(GpuTerrain terrain, vec3 step) {
    vec3 anchor = terrain.map_anchor, point = anchor + step;
    float anchor_out = length(anchor.xz), point_out = length(point.xz);
    float further_out = dot(step.xz, anchor.xz + point.xz) / (anchor_out + point_out);
    vec2 turns = vec2(
        angle_of(anchor.z * step.x - anchor.x * step.z, dot(anchor.xz, point.xz)) / (2.0 * PI),
        angle_of(further_out * anchor.y - step.y * anchor_out, anchor_out * point_out + anchor.y * point.y) /
            PI);
    vec2 size = vec2(terrain.width, terrain.height), place = terrain.anchor_texel.zw + turns * size;
    vec2 cell = terrain.anchor_texel.xy + floor(place);
    cell = vec2(cell.x - size.x * floor((cell.x + 0.5) / size.x), clamp(cell.y + 1.0, 0.0, size.y));
    vec2 page = floor((cell + 0.5) / float(PAGE_CELLS));
    return MapCell(ivec3(cell - page * float(PAGE_CELLS) + 1.0,
                         terrain.first_page + int(page.y) * terrain.page_columns + int(page.x)),
                   fract(place));
}

uint map_texel(ivec3 corner, int east, int south) {
    return imageLoad(height_pages, corner + ivec3(east, south, 0)).r;
}

// A texture unit would round the weights to 8 bits, which makes terraces.
float bilinear(vec4 corners, vec2 within) {
    vec2 edge = mix(corners.xy, corners.zw, within.y);
    return mix(edge.x, edge.y, within.x);
}

// One of the two stereographic charts, which overlap along a great circle.
struct Chart {
    uvec2 tile_place;
    vec2 place;
    float side;  // The cosine of the angle from its middle.
    float scale; // Of the detail here.
};

// `sign` is 1 for the chart about +y, and -1 for the other.
Chart chart_at(GpuTerrain terrain, vec3 step, float sign) {
    bool north = sign > 0.0;
    vec3 anchor = terrain.chart_anchor, point = anchor + step;
    float radius = length(point), below = max(radius + sign * point.y, 0.1 * radius);
    float further_below = dot(step, anchor + point) / (radius + length(anchor)) + sign * step.y;
    vec2 start = north ? terrain.charts_anchor.xy : terrain.charts_anchor.zw;
    vec2 onward =
        ((north ? terrain.charts_rest.xy : terrain.charts_rest.zw) + step.xz - start * further_below) / below;
    vec2 tiles = onward * (CHART_SCALE / (terrain.texel * float(TILE_SIDE)));
    uvec2 origin = north ? uvec2(terrain.north_x, terrain.north_y) : uvec2(terrain.south_x, terrain.south_y);
    return Chart(origin + 2u * uvec2(ivec2((tiles - roundEven(tiles)) * 2147483648.0)), start + onward,
                 sign * point.y / radius, below / (radius * CHART_SCALE));
}

// The octaves of one chart, from the largest.
struct Octave {
    int index;
    uvec2 place;
    float texel, gain;
};

Octave next_octave(GpuTerrain terrain, Octave octave, float first_gain) {
    uvec2 place = OCTAVE_ALONG * octave.place + OCTAVE_ACROSS * uvec2(-octave.place.y, octave.place.x);
    return Octave(octave.index + 1, place, octave.texel / OCTAVE_RATIO,
                  mix(octave.gain, min(EVEN_GAIN_FACTOR * first_gain, 1.0), terrain.evening));
}

// An octave fades out as its largest landforms shrink to a pixel, and across the charts' seam, where the two
// weights keep the variance. This is 0 for every later one too, once it is 0.
float octave_weight(GpuTerrain terrain, Octave octave, Chart chart, float footprint) {
    const float FAINT_FOOTPRINTS = 1.5, FULL_FOOTPRINTS = 4.0;
    float largest = TILE_LARGEST * octave.texel;
    float shown = saturate((largest / footprint - FAINT_FOOTPRINTS) / (FULL_FOOTPRINTS - FAINT_FOOTPRINTS));
    return octave.index < terrain.octave_count
               ? terrain.strength * shown * sqrt(saturate(0.5 + chart.side / largest))
               : 0.0;
}

// Its slopes, over the tile's own.
float octave_steepness(GpuTerrain terrain, Octave octave) {
    return octave.gain * min(terrain.tallest_texel / octave.texel, 1.0) *
           float(int(terrain.steepness >> 4 * octave.index & 15u)) / 15.0;
}

int octave_tile(GpuTerrain terrain, Octave octave) {
    return octave.index < terrain.first_rubble ? terrain.tile : terrain.rubble;
}

// The mipmap whose texels are from half a footprint to a whole one across. Finer ones would add only noise,
// and miss the cache at every step.
int tile_level(Octave octave, float footprint) {
    return clamp((floatBitsToInt(footprint / octave.texel) >> 23) - 127, 0, TILE_LEVELS - 1);
}

// The height in texels, and the cone's slope. A texel holds its cell's four corners, in 13 bits each.
vec2 tile_height(uvec2 place, int tile, int mipmap) {
    ivec2 cell = ivec2(place >> TILE_FRACTION_BITS + mipmap);
    uvec2 bits = imageLoad(tile_heights, ivec3(cell.x + TILE_LEVEL_X(mipmap), cell.y, tile)).xy;
    vec2 within =
        vec2(ivec2(place >> mipmap & (1u << TILE_FRACTION_BITS) - 1u)) / float(1 << TILE_FRACTION_BITS);
    float level = bilinear(vec4(ivec4(bits.xxyy >> uvec4(0, 13, 0, 13) & 8191u)), within);
    return vec2(TILE_HEIGHT_RANGE * (level / 4096.0 - 1.0), cone_slope(bits.x >> 26 << 2));
}

// How far a point is above the terrain, and how steeply that may rise from beneath it.
struct Clearance {
    float height, slope;
};

// Well above the terrain, the finer octaves are not read, and the height is a lower bound.
Clearance terrain_clearance(GpuTerrain terrain, vec3 step, float altitude, float footprint) {
    MapCell cell = map_cell(terrain, step);
    uvec4 texels = uvec4(map_texel(cell.corner, 0, 0), map_texel(cell.corner, 1, 0),
                         map_texel(cell.corner, 0, 1), map_texel(cell.corner, 1, 1));
    // The first corner's level is kept apart, so that the others' shares keep their digits.
    vec4 levels = vec4(ivec4(texels >> 16));
    float height = altitude - (terrain.black_altitude + terrain.level_altitude * levels.x) -
                   terrain.level_altitude * bilinear(levels - levels.x, cell.within);
    float slope_squared = square(cone_slope(texels.x & 255u));
#if HAS_TERRAIN_DETAIL
    // The smallest landforms hide next to nothing, so they are left to the shading.
    float blur = 2.0 * footprint;
    float gain = bilinear(vec4(ivec4(texels >> 8 & 255u)), cell.within) / 255.0;
    vec3 chart_step = askew(step);
    float sign = terrain.chart_anchor.y + chart_step.y < 0.0 ? -1.0 : 1.0;
    for (int i = 0; i < 2; i++) {
        Chart chart = chart_at(terrain, chart_step, sign);
        bool alone = abs(chart.side) > 0.5 * TILE_LARGEST * terrain.texel;
        Octave octave = Octave(0, chart.tile_place, terrain.texel, gain);
        float weight = octave_weight(terrain, octave, chart, blur);
        for (int j = 0; j < TERRAIN_OCTAVES; j++) {
            vec2 tile =
                weight * octave_steepness(terrain, octave) *
                tile_height(octave.place, octave_tile(terrain, octave), tile_level(octave, 1.4 * footprint));
            height -= chart.scale * octave.texel * tile.x;
            // The octaves' steepest sides seldom lie the same way.
            slope_squared += square(tile.y);
            octave = next_octave(terrain, octave, gain);
            weight = octave_weight(terrain, octave, chart, blur);
            float rest = weight * octave_steepness(terrain, octave) * octave.texel * terrain.peak_texels;
            bool is_clear = alone && rest > 0.0 && height > 2.0 * rest;
            height -= is_clear ? rest : 0.0;
            if (is_clear || weight * gain <= 0.0)
                break;
        }
        sign = -sign;
        if (alone)
            break;
    }
#endif
    return Clearance(height, sqrt(slope_squared));
}

// What the terrain does to the look of the ground.
struct TerrainSurface {
    vec3 gradient;    // Of the altitude, per radian, in the maps' axes.
    float brightness; // Times the map's colour.
    float summit;     // From 0 in the detail's valleys to 1 on its peaks, evenly spread.
    float ruggedness; // The share of its full height that the detail has.
};

// The gradient is that of a quadratic B-spline through the texels, so no facet shows.
vec3 map_gradient(GpuTerrain terrain, vec3 step, out float gain) {
    MapCell cell = map_cell(terrain, step);
    ivec3 middle = cell.corner + ivec3(round(cell.within), 0);
    vec2 f = cell.within - round(cell.within);
    vec3 across = vec3(0.5 * square(0.5 - f.x), 0.75 - f.x * f.x, 0.5 * square(0.5 + f.x));
    vec3 down = vec3(0.5 * square(0.5 - f.y), 0.75 - f.y * f.y, 0.5 * square(0.5 + f.y));
    vec3 eastward = vec3(f.x - 0.5, -2.0 * f.x, f.x + 0.5),
         southward = vec3(f.y - 0.5, -2.0 * f.y, f.y + 0.5);
    vec2 slope = vec2(0.0);
    gain = 0.0;
    for (int row = 0; row < 3; row++) {
        uvec3 texels = uvec3(map_texel(middle, -1, row - 1), map_texel(middle, 0, row - 1),
                             map_texel(middle, 1, row - 1));
        vec3 levels = vec3(ivec3(texels >> 16));
        slope += vec2(down[row] * dot(eastward, levels), southward[row] * dot(across, levels));
        gain += down[row] * dot(across, vec3(ivec3(texels >> 8 & 255u))) / 255.0;
    }
    vec3 up = normalize(terrain.map_anchor + step);
    float cosine = max(length(up.xz), 1e-9);
    vec3 east = vec3(up.z, 0.0, -up.x) / cosine;
    slope *= terrain.level_altitude *
             vec2(float(terrain.width) / (2.0 * max(cosine, 1.0 / float(terrain.height))), terrain.height) /
             PI;
    return slope.x * east + slope.y * cross(east, up);
}

TerrainSurface terrain_surface(GpuTerrain terrain, vec3 step, float footprint) {
    float gain;
    TerrainSurface surface =
        TerrainSurface(terrain.map_slopes * map_gradient(terrain, step, gain), 1.0, 0.5, 0.0);
#if HAS_TERRAIN_DETAIL
    const float FINER_SUMMIT_SHARE = 0.35, PLAINS_COLOUR = 0.6;
    const vec2 OCTAVE_TURN = vec2(OCTAVE_ALONG, OCTAVE_ACROSS) / OCTAVE_RATIO;
    vec3 chart_step = askew(step), up = normalize(terrain.chart_anchor + chart_step);
    float sign = up.y < 0.0 ? -1.0 : 1.0;
    for (int i = 0; i < 2; i++) {
        Chart chart = chart_at(terrain, chart_step, sign);
        Octave octave = Octave(0, chart.tile_place, terrain.texel, gain);
        float weight = octave_weight(terrain, octave, chart, footprint), summit_share = 1.0;
        vec2 slope = vec2(0.0), turn = vec2(1.0, 0.0);
        for (int j = 0; j < TERRAIN_OCTAVES; j++) {
            int mipmap = tile_level(octave, footprint);
            vec2 place =
                vec2(ivec2(octave.place >> 8)) / 16777216.0 + 0.5 * float(1 << mipmap) / float(TILE_SIDE);
            vec4 texel = textureLod(tile_shading, vec3(place, octave_tile(terrain, octave)), float(mipmap)) *
                             (255.0 / 128.0) -
                         1.0;
            vec2 own = weight * octave_steepness(terrain, octave) * TILE_SLOPE_RANGE * texel.xy;
            slope += vec2(dot(own, turn), dot(own, vec2(-turn.y, turn.x)));
            surface.brightness *= 1.0 + weight * mix(PLAINS_COLOUR, 1.0, octave.gain) * texel.z;
            surface.summit += 0.5 * weight * summit_share * texel.w;
            summit_share *= FINER_SUMMIT_SHARE;
            turn = vec2(turn.x * OCTAVE_TURN.x - turn.y * OCTAVE_TURN.y, dot(turn, OCTAVE_TURN.yx));
            octave = next_octave(terrain, octave, gain);
            weight = octave_weight(terrain, octave, chart, footprint);
            if (weight <= 0.0)
                break;
        }
        surface.gradient +=
            (vec3(slope.x, 0.0, slope.y) - dot(slope, chart.place) * (up + vec3(0.0, sign, 0.0))) * ASKEW;
        sign = -sign;
        if (abs(chart.side) > 0.5 * TILE_LARGEST * terrain.texel)
            break;
    }
    surface.ruggedness = gain * terrain.strength;
#endif
    return surface;
}
