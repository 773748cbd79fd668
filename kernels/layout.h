// Every struct, binding and constant that the host and the kernels share. Both C and GLSL compile this.
//
// Each three-vector is followed by a scalar, so C's packed layout equals std140 and std430.
// Axes are the camera's, which keeps directions near the view axis exact. Lengths are in units of the
// first body's radius. "Lift" is r^2 - 1 in a body's round space; see physics/chord.glsl.
#ifndef PENUMBRA_LAYOUT_H
#define PENUMBRA_LAYOUT_H

#ifdef GL_core_profile
#define STRUCT(name) struct name
#define Float3 vec3
#define Float4 vec4
#define Bits uint
#define FUNCTION
#define FLOAT(x) float(x)
#else
#include <math.h>
#include <stdint.h>
#define STRUCT(name)          \
    typedef struct name name; \
    struct name
#define FUNCTION static inline
#define FLOAT(x) ((float)(x))
typedef uint32_t Bits;
STRUCT(Float3) {
    float x, y, z;
};
STRUCT(Float4) {
    float x, y, z, w;
};
#endif

// Buffer bindings. A table is a uniform block where it fits in one, and else a storage block.
#define BINDING_BODIES 0
#define BINDING_SHELLS 1
#define BINDING_RINGS 2
#define BINDING_OCCLUDERS 3
#define BINDING_VIEW 4
#define BINDING_SOBOL 5
#define BINDING_TERRAINS 6
#define BINDING_SKY_GUIDE 7
#define BINDING_JOBS 4
#define BINDING_SUMS 5
#define BINDING_PATHS 6
#define BINDING_BACKDROP 7
#define BINDING_FILM_COUNTS 4
#define BINDING_FILM_NOISE 6

// Texture units.
#define UNIT_DAY 0
#define UNIT_NIGHT 1
#define UNIT_NORMAL 2
#define UNIT_WATER 3
#define UNIT_CLOUDS 4
#define UNIT_SKY 5
#define UNIT_RINGS 6
#define UNIT_AIR 7
#define UNIT_REFRACTION 8
#define UNIT_SKYLIGHT 9
#define UNIT_GAINS 10
#define UNIT_PHASES 11
#define UNIT_BENDING 12
#define UNIT_TILE_SHADING 13

// Image units, for tables that need no filter: llvmpipe reads an image in line, but calls out for a texture.
#define IMAGE_SUN_BILLOWS 4
#define IMAGE_CLOUD_BILLOWS 5
#define IMAGE_HEIGHTS 6
#define IMAGE_TILE_HEIGHTS 7

#define LOCATION_RESUMING 0
#define LOCATION_JOB_COUNT 1
#define LOCATION_PROBE_SIZE 2
#define LOCATION_FILM_REGION 0
#define LOCATION_FILM_FIRST_SAMPLE 1

#define FILM_EMPTY_BIT 0x80000000u // In the count of a block that is not traced.

#define BLOCK_SIDE 8
#define SOBOL_BITS 10
#define SOBOL_DIMENSIONS 12
#define AIR_TABLE_SIDE 256
#define AIR_TABLE_LAYERS 5
#define AIR_PROFILE_LAYER 4
#define DEEPEST_SCALE_HEIGHTS 3.0 // As in src/scene/optics/air_density.h.
#define PHASE_TABLE_SIZE 1024
#define TABLE_CAP_COSINE 0.9f    // Where a tabulated phase function is truncated.
#define SUNWARD_CAP_COSINE 0.99f // Where any is, for a path that looks towards the Sun: diffraction alone.
#define BENDING_ROWS 32
#define BENDING_COLUMNS 512
#define BENDING_HORIZON_COLUMN 0.125f // As a share of them.
#define SKYLIGHT_COLUMNS 48
#define SKYLIGHT_ROWS 12
#define REFRACTION_TABLE_SIZE 512
#define RING_ZONES 3 // Inside a ring's strips, along them, and outside them.
#define RING_ROWS (2 * RING_ZONES + 1)
#define RINGSHINE_ROWS 48 // Even, so that none is in the rings' plane.
#define RINGSHINE_COLUMNS 19
#define SKY_GUIDE_NODES 511
#define SKY_GUIDE_DEPTH 24
#define SHELL_COMPONENTS 8
#define SHELL_LAYERS 8
#define SPOTS_IN_GROUP 20
#define GRANULE_RADII 0.001869f // Their spacing: 1.3 Mm.
#define COARSEST_GRANULES 2.0f  // To a pixel, beyond which none is drawn.
#define CORONA_EXTENT_RADII 12.0
#define NEAR_GROUND_LIFT 0.02f // A camera below this starts its rays on the body, air or no air.

// A cube of noise is stored as a row for each brick of 8x8x8 cells.
#define SUN_BILLOW_SIDE 128
#define CLOUD_BILLOW_SIDE 64
#define BILLOW_COLUMNS 512
#define BILLOW_COLUMN(x, y, z) (((x)&7) | ((y)&7) << 3 | ((z)&7) << 6)
#define BILLOW_ROW(side, x, y, z) (((x) >> 3) + (((y) >> 3) + ((z) >> 3) * ((side) / 8)) * ((side) / 8))

// The clouds' cube is this many of its largest heaps across. It holds three octaves, so each use of it is
// about six times finer than the last.
#define CLOUD_BILLOW_CELLS 5
#define CLOUD_SCALE_RATIO 6.3f
#define CLOUD_FINE_SCALES 3
// The field at the top of a layer. Cumulus reach it, and sheets, whose field is their amount, stay lower.
#define TALLEST_FIELD 2.6f
#define EXACT_STEP_SCALE 0.6f

// Terrain. A height map is stored in square pages, which overlap by three texels.
#define MAX_TERRAINS 64
#define PAGE_CELLS 513
#define PAGE_SIDE (PAGE_CELLS + 3)
#define TILE_SIDE 1024
#define TILE_LEVELS 5 // Mipmaps. Those of the heights lie side by side, in rows that do not share cache sets.
#define TILE_LEVEL_X(level) (2 * TILE_SIDE - (2 * TILE_SIDE >> (level)))
#define TILE_ROW_TEXELS (TILE_LEVEL_X(TILE_LEVELS) + 8)
#define TILE_FRACTION_BITS 22   // What is left of 32 for the place within a texel.
#define TILE_LARGEST 64.0f      // Landform, in texels.
#define TILE_HEIGHT_RANGE 32.0f // To either side of the mean, in texels.
#define TILE_SLOPE_RANGE 2.0f
#define TERRAIN_OCTAVES 7
// Each octave is the last one times this complex number. It is whole, so places stay exact as they wrap.
#define OCTAVE_ALONG 7u
#define OCTAVE_ACROSS 4u
#define OCTAVE_RATIO 8.0622577f
#define CHART_SCALE 1.5f      // A chart's own scale runs from 1 at its edge to 2 in its middle.
#define EVEN_GAIN_FACTOR 4.0f // Fine octaves' gain tends to this times the first one's, up to 1.

// A slope of up to 16 in a byte, rounded up.
FUNCTION float cone_slope(Bits code) {
    float root = FLOAT(code) / 255.0f;
    return 16.0f * root * root * root * root;
}

#ifndef GL_core_profile
static inline Bits cone_code(float slope) {
    return slope < 16 ? (Bits)ceilf(255 * sqrtf(sqrtf(slope / 16))) : 255;
}
#endif

#define LAW_LAMBERT 0
#define LAW_REGOLITH 1
#define LAW_GIANT 2

#define PHASE_LAW_HENYEY_GREENSTEIN 0
#define PHASE_LAW_RAYLEIGH 1
#define PHASE_LAW_BOULDERS 2
#define PHASE_LAW_FIRST_TABLE 3

// Where a path first scatters. The calibration keeps a gain for each.
#define VERTEX_SKY 0   // In air, on a ray that misses the ground.
#define VERTEX_HAZE 1  // In air, on a ray that meets it.
#define VERTEX_CLOUD 2 // In a body's first layer.
#define VERTEX_UPPER_CLOUD 3
#define VERTEX_GROUND 4
#define VERTEX_ELSEWHERE 5 // In a ring, or on a body with no air or cloud.
#define VERTEX_KINDS 6
#define PROBE_PLANES (1 + VERTEX_KINDS)

// Samples 0, 1 to 3, 4 to 15 and so on use ever better calibrations.
#define CALIBRATION_EPOCHS 7
FUNCTION int calibration_epoch(Bits sample_index) {
    int epoch = 0;
    for (int i = 0; i < CALIBRATION_EPOCHS - 1; i++)
        epoch += sample_index >> 2 * i != 0u ? 1 : 0;
    return epoch;
}

#define NOTHING (-1)

STRUCT(GpuView) {
    Float3 camera_offset; // From the centre of `camera_body`.
    int camera_body;      // The body that the camera is close to, or NOTHING.
    Float3 world_x;
    float camera_lift;
    Float3 world_y;
    float scene_unit; // The unit of length here, in that of the scene file.
    Float3 lens;      // See physics/lens.glsl.
    float background; // 0 to hide the sky from the camera.
    Float3 sun_centre;
    float sun_radius;
    Float3 sun_intensity; // Irradiance at unit distance.
    float sun_turbulence;
    Float3 limb_darkening;
    float corona;
    Float3 sun_pole;
    float noon_cap_cosine; // Of truncated phase functions.
    Float3 sky_radiance;
    float dusk_cap_cosine;
    Float4 sky_map;
    float granule_turns;
    float sun_days;
    float faculae;
    float sky_excess; // The irradiance that the sky's guide aims at, if it all came from one side.
    Bits seed;
    int shown_body_count; // The rest cast light and shadow, but the camera sees them among the stars.
    int step_limit;       // Of one path.
    int step_budget;      // Of one invocation.
    int flight_steps;     // Through a cloud layer in one go, for scattered rays.
    int camera_steps;
    int shadow_steps;
    int is_preview;
    float step_scale; // See Stride in scene/clouds.glsl.
    float shadow_growth;
    float pixel_length; // Of an orthographic lens; 0 for any other.
    int sun_id;
    int terrain_steps;
    int scouted_body; // See path/scout.glsl; or NOTHING.
    int spot_groups;
    int sun_seed;
    float granules_per_px;
    float unused_y;
    float unused_z;
    float unused_w;
};

// See scene/sky_guide.glsl.
STRUCT(GpuSkyNode) {
    float cut;
    float p_lower;
    int axis;
    int lower; // The first of its two children; 0 for a leaf.
};

STRUCT(GpuPhase) {
    int law;
    float asymmetry;  // The mean cosine.
    float tail_share; // The rest are a table's, at each of its caps. See Lobe in physics/phase.glsl.
    float kept_share;
    float sunward_tail_share;
    float sunward_kept_share;
    float unused_z;
    float unused_w;
};

// A map is the scale (xy) and the corner (zw) of its place in an atlas.
STRUCT(GpuBody) {
    Float3 centre; // From the camera. `centre_low` is what the float leaves out.
    float radius;
    Float3 centre_low;
    float top_lift; // Of the air and clouds; 0 with neither.
    Float3 stretch; // See to_round().
    int shell;
    Float3 second_stretch;
    int terrain;
    Float3 to_sun;
    int ring;
    Float3 meridian; // Towards the middle of the maps.
    int first_occluder;
    Float3 pole;
    int occluder_count;
    Float3 albedo;
    int law;
    Float3 winter_tint;
    float winter_side; // 1 for the north, or -1.
    Float3 emission;
    float green_north; // 1 or -1.
    Float3 water_albedo;
    float slope_variance;
    Float3 camera_local; // The camera, in the body's own round axes and radii.
    float emission_by_day;
    float bounds_squared; // A radius that holds the air, with room for the rounding of `centre`.
    int bending;          // Its place in the tables of scene/bending.glsl, or NOTHING.
    float bending_reach;
    int id;                 // What the pass of that name shows.
    float latitude_stretch; // Of the polar axis, from round axes to those of the maps.
    int map_roundings;      // How often to_round() takes an offset to the direction that maps go by.
    float unused_z;
    float unused_w;
    Float4 day_map;
    Float4 night_map;
    Float4 normal_map;
    Float4 water_map;
    Float3 neighbour_offset; // The body that shines most on this one.
    float neighbour_radius;
    Float3 moonlight;         // That neighbour's light, over the Sun's.
    float ambient_irradiance; // The part of `other_irradiance` that falls everywhere.
    // Rough luminances of the irradiance from the Sun, that neighbour, the rings and all else.
    float sun_irradiance;
    float neighbour_irradiance;
    float ring_irradiance;
    float other_irradiance;
};

// Coefficients are per body radius. Density is an exponential times a tent times a profile; each may be flat.
STRUCT(GpuAirComponent) {
    GpuPhase phase;
    Float3 scattering;
    float inverse_scale_height;
    Float3 extinction;
    float peak;
    float inverse_half_width;
    float datum; // The altitude from which these count.
    float unused_z;
    float unused_w;
};

// Lengths are in body radii. See scene/cloud_field.glsl.
STRUCT(GpuCloudLayer) {
    GpuPhase phase;
    Float3 albedo;
    float extinction; // At full cover, if the cloud fills the layer.
    Float4 map;
    float base_lift;
    float top_lift;
    float map_shift;
    float map_step_radii; // The map is close to linear over this distance.
    float saturation;     // The optical depth at full cover, over that at which a slab's albedo is a half.
    float relief;         // From 0, where the cloud fills the layer, to 1, where its top follows its amount.
    float detail;
    float contrast;            // Of the scale that parts single clouds.
    float wavelength;          // Of the largest scale.
    int coarse_scales;         // How many come before the one that parts clouds.
    float elongation;          // Of the largest, east to west.
    float swirl;               // How far each scale displaces the next, in its tiles.
    int may_truncate;          // See physics/phase.glsl.
    float control_coefficient; // See path/control_variate.glsl.
    float sheet_contrast;      // Of the same scale as `contrast`, where the clouds have merged.
    float sheet_rise;          // How much higher they stand then.
    float cloud_width;         // The wavelength of that scale.
    float fibres;              // The elongation of that scale and the finer ones.
    float roughness;           // The amplitude of each fine scale over the last one's, in single clouds.
    float capping;             // How far an inversion may flatten the layer: see Regime.
    float gathering;           // How strongly the larger scales part the cloud into groups.
    float unused_y;
    float unused_z;
    float unused_w;
};

STRUCT(GpuShell) {
    GpuAirComponent components[SHELL_COMPONENTS];
    GpuCloudLayer layers[SHELL_LAYERS];
};

STRUCT(GpuRing) {
    GpuPhase phase;
    Float3 centre;
    float inner;
    Float3 centre_low;
    float outer;
    Float3 pole;
    int body;
    float first_row; // Its middle, in texels.
    float nearest;   // As `inner` and `outer`, but with the dust.
    float farthest;
    float unused_w;
};

// A body that may come between another and the Sun.
STRUCT(GpuOccluder) {
    Float3 offset; // From the shaded body.
    float radius;  // To the top of the air, where that has a row in the refraction table.
    Float3 stretch;
    float refraction_row; // Negative for none.
    Float3 second_stretch;
    float inverse_table_radius;
    int rough_body; // Itself, if its terrain casts a shadow too; or NOTHING.
    float unused_y;
    float unused_z;
    float unused_w;
};

// Relief, over the sphere of the body that has it, which lies under its lowest point. Altitudes are from that
// sphere, in the radii of the ellipsoid. Places are from an anchor by the camera, which keeps their digits.
// See scene/terrain_field.glsl.
STRUCT(GpuTerrain) {
    Float3 to_map_x; // Rows of the matrix from an offset to the maps' axes.
    float sphere_radii;
    Float3 to_map_y;
    float black_altitude;
    Float3 to_map_z;
    float level_altitude;
    Float3 anchor; // From the centre.
    float top_lift;
    Float3 camera;    // From the anchor.
    float map_slopes; // 0 where a finer normal map has them, and else 1.
    Float3 map_anchor;
    int first_page;
    Float3 chart_anchor;
    int page_columns;
    Float4 anchor_texel;  // The whole part, and the fraction.
    Float4 charts_anchor; // Its place on each chart, or 0 on one that it is far from.
    Float4 charts_rest;   // What that leaves of it: see chart_at().
    Bits north_x;         // Those places in the tile.
    Bits north_y;
    Bits south_x;
    Bits south_y;
    int width;
    int height;
    int octave_count; // The rest are as in src/scene/terrain/detail.h.
    int first_rubble;
    int tile;
    int rubble;
    Bits steepness;
    float evening;
    float texel;
    float tallest_texel;
    float strength;
    float peak_texels;
    float snowy; // 1 where white ground is taken for snow on peaks.
    float unused_y;
    float unused_z;
    float unused_w;
};

// Samples for one block of pixels.
STRUCT(GpuJob) {
    Bits corner; // In the picture: x, and y in the high half.
    Bits block;  // In the film.
    Bits first_sample;
    Bits end_sample;
};

// What a dispatch tells the host.
STRUCT(GpuOutcome) {
    Bits unfinished; // Some path ran out of steps.
    Bits dropped_samples;
    Bits claimed_pixels; // By lanes that had finished their last. This one lasts until the jobs are done.
    Bits unused_w;
};

// A path between two steps. It outlives a dispatch, so no path is ever too long to finish.
STRUCT(GpuPath) {
    Float3 offset; // From the centre of `body`, or from the camera.
    float lift;
    Float3 direction;
    float optical_depth; // Below a ring's north face, or else to the next collision with a cloud.
    Float3 throughput;
    int body;
    Float3 radiance;
    int ring;        // NOTHING unless the path is in a ring or has just left it.
    Float3 anchored; // From the anchor of the body's terrain.
    float unused_z;
    Bits sample_index;
    int step;
    Bits flags;
    float travelled;
    Bits pixel;       // Among those of the dispatch's jobs.
    int layer;        // Of that cloud.
    int first_vertex; // A VERTEX_ kind.
    Bits unused_w;
};

#endif
