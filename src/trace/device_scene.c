#include "trace/device_scene.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/text.h"
#include "trace/pack/cloud_layer.h"
#include "trace/tables/bending_table.h"
#include "trace/tables/billows.h"
#include "trace/tables/skylight.h"
#include "trace/tables/sobol.h"
#include "trace/tables/texture.h"

static bool load_maps(DeviceScene *device, const Scene *scene, const Cast *cast, bool keep_maps,
                      Error *error) {
    Atlas wanted[MAP_KIND_COUNT] = {0};
    MapSource sky = map_file(scene->sky.map);
    sky.guided = !scene->sky.is_milky_way;
    atlas_request(&wanted[MAP_SKY], sky);
    atlases_assign(wanted, scene, NULL);
    for (int i = 0; i < cast->count; i++) {
        const Body *body = cast->bodies[i];
        atlas_request(&wanted[MAP_DAY], map_file(body->maps.day));
        atlas_request(&wanted[MAP_NIGHT], map_file(body->maps.night));
        atlas_request(&wanted[MAP_NORMAL], map_file(body->maps.normal));
        atlas_request(&wanted[MAP_WATER], map_file(body->maps.specular));
        for (int layer = 0; layer < body->cloud_count; layer++)
            atlas_request(&wanted[MAP_CLOUDS], cloud_layer_source(&body->clouds[layer]));
        atlases_assign(wanted, scene, body);
    }
    return atlases_update(device->atlases, wanted, keep_maps, error) &&
           ring_strips_update(&device->ring_strips, scene, cast, keep_maps, error);
}

static void update_air_tables(DeviceScene *device) {
    const int count = device->packed.features.shell_count;
    const uint64_t key = hash_bytes(HASH_START, device->packed.airs, (size_t)count * sizeof(Air));
    const bool needs_skylight = device->packed.features.uses_model && key != device->skylight_key;
    if (count == 0 || (key == device->air_key && !needs_skylight))
        return;
    device->air_key = key;
    texture_renew(&device->air_tables, (TextureShape){GL_TEXTURE_2D_ARRAY, GL_RGBA32F, AIR_TABLE_SIDE,
                                                      AIR_TABLE_SIDE, count * AIR_TABLE_LAYERS});
    Float4 *texels = allocate(AIR_TABLE_LAYERS * AIR_TABLE_SIDE * AIR_TABLE_SIDE, sizeof *texels);
    Float4(*skylights)[SKYLIGHT_ROWS][SKYLIGHT_COLUMNS] = allocate((size_t)count, sizeof *skylights);
    for (int i = 0; i < count; i++) {
        air_fill_tables(&device->packed.airs[i], texels);
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, i * AIR_TABLE_LAYERS, AIR_TABLE_SIDE, AIR_TABLE_SIDE,
                        AIR_TABLE_LAYERS, GL_RGBA, GL_FLOAT, texels);
        if (needs_skylight)
            skylight_fill_table(&device->packed.airs[i], texels, skylights[i]);
    }
    if (needs_skylight) {
        device->skylight_key = key;
        texture_renew(&device->skylight_tables, (TextureShape){GL_TEXTURE_2D_ARRAY, GL_RGBA32F,
                                                               SKYLIGHT_COLUMNS, SKYLIGHT_ROWS, count});
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, SKYLIGHT_COLUMNS, SKYLIGHT_ROWS, count, GL_RGBA,
                        GL_FLOAT, skylights);
    }
    free(skylights);
    free(texels);
}

static void update_refraction_tables(DeviceScene *device) {
    for (int i = 0; i < device->packed.refraction_count; i++) {
        const Refraction *refraction = &device->packed.refractions[i];
        const uint64_t key = hash_bytes(HASH_START, refraction, sizeof *refraction);
        if (key == device->refraction_keys[i])
            continue;
        device->refraction_keys[i] = key;
        if (!device->refraction_tables)
            texture_renew(
                &device->refraction_tables,
                (TextureShape){GL_TEXTURE_2D, GL_RGBA32F, REFRACTION_TABLE_SIZE, MAX_REFRACTIONS, 1});
        // With a blank row beneath, since filtering reads one there, and 0 times a stray NaN is NaN.
        Float4 rows[2][REFRACTION_TABLE_SIZE] = {0};
        refraction_fill_table(refraction, rows[0]);
        const bool blanks_next = i + 1 < MAX_REFRACTIONS && device->refraction_keys[i + 1] == 0;
        glBindTexture(GL_TEXTURE_2D, device->refraction_tables);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, i, REFRACTION_TABLE_SIZE, blanks_next ? 2 : 1, GL_RGBA, GL_FLOAT,
                        rows);
    }
}

static void update_bending_tables(DeviceScene *device) {
    const int count = device->packed.bending_count;
    const uint64_t key = hash_bytes(HASH_START, device->packed.bendings, (size_t)count * sizeof(Bending));
    if (count == 0 || key == device->bending_key)
        return;
    device->bending_key = key;
    Float4(*tables)[2][BENDING_ROWS][BENDING_COLUMNS] = allocate((size_t)count, sizeof *tables);
    for (int i = 0; i < count; i++)
        bending_fill_table(&device->packed.bendings[i], tables[i]);
    texture_renew(&device->bending_tables,
                  (TextureShape){GL_TEXTURE_2D_ARRAY, GL_RGBA32F, BENDING_COLUMNS, BENDING_ROWS, 2 * count});
    glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, BENDING_COLUMNS, BENDING_ROWS, 2 * count, GL_RGBA,
                    GL_FLOAT, tables);
    free(tables);
}

static void update_ringshine(DeviceScene *device, const Cast *cast) {
    const PackedScene *packed = &device->packed;
    for (int i = 0; i < packed->features.ring_count && packed->features.uses_model; i++) {
        const GpuRing *ring = &packed->rings[i];
        if (packed->bodies[ring->body].shell != NOTHING)
            ring_strips_shine_on(&device->ring_strips, i, cast->bodies[ring->body], ring->phase.asymmetry);
    }
}

static void ensure_billows(GLuint *texture, const BillowRecipe *recipe) {
    if (*texture)
        return;
    BillowCell *cells = billows_create(recipe);
    const int rows = recipe->side * recipe->side * recipe->side / BILLOW_COLUMNS;
    texture_renew(texture, (TextureShape){GL_TEXTURE_2D, GL_RG32UI, BILLOW_COLUMNS, rows, 1});
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, BILLOW_COLUMNS, rows, GL_RG_INTEGER, GL_UNSIGNED_INT, cells);
    free(cells);
}

// Uniform blocks are read much faster than storage blocks, but they are small.
static void upload_table(DeviceScene *device, int binding, const void *items, int count, size_t item_bytes) {
    GLint uniform_limit_bytes = 0;
    glGetIntegerv(GL_MAX_UNIFORM_BLOCK_SIZE, &uniform_limit_bytes);
    const GLsizeiptr bytes = (GLsizeiptr)((size_t)max_int(count, 1) * item_bytes);
    const GLenum target = bytes <= uniform_limit_bytes ? GL_UNIFORM_BUFFER : GL_SHADER_STORAGE_BUFFER;
    device->buffer_targets[binding] = target;
    glBindBuffer(target, device->buffers[binding]);
    glBufferData(target, bytes, items, GL_DYNAMIC_DRAW);
}

// Shadows come and go as time runs, so there is room to spare: each new size is a new kernel.
static int occluder_capacity(const Features *features) {
    int capacity = features->occluder_count > 0;
    while (capacity < features->occluder_count)
        capacity *= 4;
    return capacity;
}

static void upload_tables(DeviceScene *device) {
    const PackedScene *packed = &device->packed;
    if (!device->buffers[0]) {
        glGenBuffers(TABLE_BUFFER_COUNT, device->buffers);
        Bits sobol[1 << SOBOL_BITS][4];
        sobol_fill_table(sobol);
        upload_table(device, BINDING_SOBOL, sobol, 1, sizeof sobol);
    }
    const SkyGuide *guide = atlas_guide(&device->atlases[MAP_SKY]);
    upload_table(device, BINDING_SKY_GUIDE, guide ? guide->nodes : NULL, SKY_GUIDE_NODES, sizeof(GpuSkyNode));
    upload_table(device, BINDING_VIEW, &packed->view, 1, sizeof(GpuView));
    upload_table(device, BINDING_BODIES, packed->bodies, packed->features.body_count, sizeof(GpuBody));
    upload_table(device, BINDING_SHELLS, packed->shells, packed->features.shell_count, sizeof(GpuShell));
    upload_table(device, BINDING_RINGS, packed->rings, packed->features.ring_count, sizeof(GpuRing));
    upload_table(device, BINDING_TERRAINS, packed->terrains, packed->features.terrain_count,
                 sizeof(GpuTerrain));
    upload_table(device, BINDING_OCCLUDERS, packed->occluders, occluder_capacity(&packed->features),
                 sizeof(GpuOccluder));
}

bool device_scene_load(DeviceScene *device, const Scene *scene, const Cast *cast,
                       const TraceSettings *settings, Error *error) {
    if (!terrain_textures_update(&device->terrains, cast, error) ||
        !load_maps(device, scene, cast, settings->keep_maps, error))
        return false;
    phase_tables_update(&device->phase_tables, cast);
    scene_pack(&device->packed, scene, cast, device->atlases, &device->phase_tables, &device->terrains,
               settings);
    update_bending_tables(device);
    update_air_tables(device);
    update_refraction_tables(device);
    update_ringshine(device, cast);
    const Features *features = &device->packed.features;
    if (features->sun_pattern || features->corona)
        ensure_billows(&device->sun_billows, &sun_billows);
    if (features->cloud_detail)
        ensure_billows(&device->cloud_billows, &cloud_billows);
    upload_tables(device);
    return gpu_check("loading the scene", error);
}

uint64_t device_scene_key(const DeviceScene *device) {
    const PackedScene *packed = &device->packed;
    const Features *features = &packed->features;
    uint64_t key = hash_bytes(device->air_key, &packed->view, sizeof packed->view);
    key = hash_bytes(key, packed->bodies, (size_t)features->body_count * sizeof(GpuBody));
    key = hash_bytes(key, packed->shells, (size_t)features->shell_count * sizeof(GpuShell));
    key = hash_bytes(key, packed->rings, (size_t)features->ring_count * sizeof(GpuRing));
    key = hash_bytes(key, packed->occluders, (size_t)features->occluder_count * sizeof(GpuOccluder));
    key = hash_bytes(key, packed->refractions, (size_t)packed->refraction_count * sizeof(Refraction));
    key = features->terrain_count ? hash_bytes(key, &device->terrains.key, sizeof key) : key;
    for (int i = 0; i < device->phase_tables.count; i++)
        key = hash_bytes(key, &device->phase_tables.tables[i].key, sizeof(uint64_t));
    for (int kind = 0; kind < MAP_KIND_COUNT; kind++)
        if (device->atlases[kind].in_use)
            key = hash_bytes(key, &device->atlases[kind].key, sizeof(FilesKey));
    return features->ring_count ? hash_bytes(key, &device->ring_strips.key, sizeof(FilesKey)) : key;
}

static Features open_sky_features(const Features *all) {
    return (Features){.maps[MAP_SKY] = all->maps[MAP_SKY],
                      .sees_sun = all->sees_sun,
                      .sun_pattern = all->sun_pattern,
                      .granules = all->granules,
                      .corona = all->corona,
                      .stars = all->stars};
}

char *device_scene_definitions(const DeviceScene *device, KernelVariant variant) {
    const Features open_sky = open_sky_features(&device->packed.features);
    const Features *features = variant.is_open_sky ? &open_sky : &device->packed.features;
    const struct {
        const char *name;
        int value;
    } numbers[] = {
        {"BODY_COUNT", features->body_count},
        {"SHELL_COUNT", features->shell_count},
        {"RING_COUNT", features->ring_count},
        {"OCCLUDER_COUNT", occluder_capacity(features)},
        {"AIR_COMPONENT_COUNT", features->air_component_count},
        {"AIR_SCATTERER_COUNT", features->air_scatterer_count},
        {"CLOUD_LAYER_COUNT", features->cloud_layer_count},
        {"HAS_DAY_MAPS", features->maps[MAP_DAY]},
        {"HAS_NIGHT_MAPS", features->maps[MAP_NIGHT]},
        {"HAS_NORMAL_MAPS", features->maps[MAP_NORMAL]},
        {"HAS_WATER_MAPS", features->maps[MAP_WATER]},
        {"HAS_CLOUD_MAPS", features->maps[MAP_CLOUDS]},
        {"HAS_SKY_MAP", features->maps[MAP_SKY]},
        {"HAS_SKY_GUIDE", device->packed.view.sky_excess > 0},
        {"HAS_FLATTENING", features->short_axis_count},
        {"TERRAIN_COUNT", features->terrain_count},
        {"HAS_TERRAIN_DETAIL", features->terrain_detail},
        {"HAS_TERRAIN_SHADOWS", features->terrain_shadows},
        {"HAS_ROUGH_OCCLUDERS", features->rough_occluders},
        {"HAS_SCOUT", features->scouts && !variant.shares_lanes},
        {"HAS_REGOLITH", features->regolith},
        {"HAS_GIANTS", features->giants},
        {"HAS_SEASONS", features->seasons},
        {"HAS_RING_DUST", features->ring_dust},
        {"HAS_BOULDERS", features->boulders},
        {"HAS_REFRACTION", features->refraction},
        {"HAS_BENDING", features->bending},
        {"HAS_AIR_PROFILES", features->air_profiles},
        {"HAS_AIR_PHASE_TABLES", features->air_phase_tables},
        {"HAS_PHASE_TABLES", features->phase_tables || features->air_phase_tables},
        {"HAS_SHADED_CAMERA", features->shaded_camera},
        {"HAS_WHOLE_PEAKS", features->whole_peaks},
        {"HAS_OVERLAPS", features->overlaps},
        {"HAS_CLOUD_DETAIL", features->cloud_detail},
        {"HAS_CONTROL_VARIATE", features->control_variate},
        {"HAS_BARE_BODIES", features->bare_bodies},
        {"HAS_SUN_PATTERN", features->sun_pattern},
        {"HAS_GRANULES", features->granules},
        {"HAS_SUNSPOTS", features->sun_pattern && device->packed.view.spot_groups > 0},
        {"HAS_CORONA", features->corona},
        {"HAS_STARS", features->stars},
        {"SHARES_LANES", variant.shares_lanes},
        {"IS_PROBE", variant.is_probe},
        {"IS_CENTRAL", pass_is_central(variant.pass)},
        {"PROJECTION", (int)device->packed.lens.projection},
        {"SEES_SUN", features->sees_sun},
        {"HOLDS_TABLES", device->packed.for_software},
    };
    static const char *const tables[] = {[BINDING_BODIES] = "BODY",
                                         [BINDING_SHELLS] = "SHELL",
                                         [BINDING_RINGS] = "RING",
                                         [BINDING_OCCLUDERS] = "OCCLUDER"};
    Text text = {0};
    for (int i = 0; i < COUNT_OF(numbers); i++)
        text_append(&text, "#define %s %d\n", numbers[i].name, numbers[i].value);
    for (int i = 0; i < COUNT_OF(tables); i++)
        text_append(&text, "#define %s_STORAGE %s\n", tables[i],
                    device->buffer_targets[i] == GL_UNIFORM_BUFFER ? "uniform" : "readonly buffer");
    text_append(&text, "#extension GL_ARB_shader_group_vote : enable\n");
    text_append(&text, "#define EACH_BODY(ACTION)");
    for (int i = 0; i < features->body_count; i++)
        text_append(&text, " ACTION(%d)", i);
    text_append(&text, "\n#define PASS %s\n", pass_name(variant.pass));
    return text.chars;
}

void device_scene_bind(const DeviceScene *device) {
    for (int i = 0; i < TABLE_BUFFER_COUNT; i++)
        glBindBufferBase(device->buffer_targets[i], (GLuint)i, device->buffers[i]);
    for (int kind = 0; kind < MAP_KIND_COUNT; kind++)
        texture_bind(kind, GL_TEXTURE_2D, device->atlases[kind].texture);
    terrain_textures_bind(&device->terrains);
    texture_bind(UNIT_RINGS, GL_TEXTURE_2D, device->ring_strips.texture);
    texture_bind(UNIT_AIR, GL_TEXTURE_2D_ARRAY, device->air_tables);
    texture_bind(UNIT_REFRACTION, GL_TEXTURE_2D, device->refraction_tables);
    texture_bind(UNIT_BENDING, GL_TEXTURE_2D_ARRAY, device->bending_tables);
    texture_bind(UNIT_PHASES, GL_TEXTURE_2D, device->phase_tables.texture);
    texture_bind(UNIT_SKYLIGHT, GL_TEXTURE_2D_ARRAY, device->skylight_tables);
    texture_bind_as_image(IMAGE_SUN_BILLOWS, GL_RG32UI, device->sun_billows);
    texture_bind_as_image(IMAGE_CLOUD_BILLOWS, GL_RG32UI, device->cloud_billows);
}

void device_scene_destroy(DeviceScene *device) {
    for (int kind = 0; kind < MAP_KIND_COUNT; kind++)
        atlas_destroy(&device->atlases[kind]);
    const GLuint textures[] = {device->ring_strips.texture, device->air_tables,  device->refraction_tables,
                               device->skylight_tables,     device->sun_billows, device->cloud_billows,
                               device->bending_tables};
    terrain_textures_destroy(&device->terrains);
    phase_tables_destroy(&device->phase_tables);
    glDeleteTextures(COUNT_OF(textures), textures);
    glDeleteBuffers(TABLE_BUFFER_COUNT, device->buffers);
}
