#include "scene/ground.h"
#include "trace/pack/lowering.h"
#include "trace/pack/pack_body.h"

// The camera, if its rays may start on this body; and else the nearest point at which they could.
static Vec3 choose_anchor(const Packing *packing, const Body *body) {
    const Vec3 camera = vec_sub(packing->scene->camera.position, body->position);
    const double farthest = sqrt(1 + 1.01 * fmax(lift_of(shell_top(body) / body->radius), NEAR_GROUND_LIFT));
    return vec_scale(camera, fmin(farthest / vec_length(ground_round_point(body, camera)), 1));
}

static void place_on_charts(GpuTerrain *packed, const Detail *detail, Vec3 anchor) {
    Vec3 places[2], rests[2];
    uint32_t tiles[2][2];
    for (int chart = 0; chart < 2; chart++) {
        const double below = vec_length(anchor) + (chart ? -anchor.y : anchor.y);
        const bool is_near = below > 0.5 * vec_length(anchor);
        places[chart] = is_near ? vec_scale(anchor, 1 / below) : (Vec3){0};
        rests[chart] = is_near ? (Vec3){0} : anchor;
        tiles[chart][0] = detail_tile_place(detail, chart, 0, places[chart].x);
        tiles[chart][1] = detail_tile_place(detail, chart, 1, places[chart].z);
    }
    packed->chart_anchor = float3(anchor);
    packed->charts_anchor =
        (Float4){(float)places[0].x, (float)places[0].z, (float)places[1].x, (float)places[1].z};
    packed->charts_rest =
        (Float4){(float)rests[0].x, (float)rests[0].z, (float)rests[1].x, (float)rests[1].z};
    packed->north_x = tiles[0][0];
    packed->north_y = tiles[0][1];
    packed->south_x = tiles[1][0];
    packed->south_y = tiles[1][1];
}

static void pack_place(const Packing *packing, const Body *body, const Relief *relief, GpuTerrain *packed) {
    const Mat3 camera_axes = packing->scene->camera.orientation;
    const Mat3 rows = mat_transposed((Mat3){ground_map_point(body, vec_scale(camera_axes.x, packing->unit)),
                                            ground_map_point(body, vec_scale(camera_axes.y, packing->unit)),
                                            ground_map_point(body, vec_scale(camera_axes.z, packing->unit))});
    packed->to_map_x = float3(rows.x);
    packed->to_map_y = float3(rows.y);
    packed->to_map_z = float3(rows.z);
    const Vec3 anchor = choose_anchor(packing, body);
    packed->anchor = pack_offset(packing, anchor);
    packed->camera =
        pack_offset(packing, vec_sub(vec_sub(packing->scene->camera.position, body->position), anchor));
    Vec3 on_map = ground_map_point(body, anchor);
    on_map.x = hypot(on_map.x, on_map.z) > 1e-12 ? on_map.x : 1e-12; // A pole has no longitude to count from.
    packed->map_anchor = float3(on_map);
    double place[2];
    relief_place(relief, on_map, place);
    packed->anchor_texel = (Float4){(float)floor(place[0]), (float)floor(place[1]),
                                    (float)(place[0] - floor(place[0])), (float)(place[1] - floor(place[1]))};
    place_on_charts(packed, &relief->detail, detail_chart_axes(on_map));
}

// A normal map and a height map tell of the same slopes, so only the finer one's count.
static void choose_slopes(const Packing *packing, const Body *body, const Relief *relief, GpuTerrain *packed,
                          GpuBody *globe) {
    const AtlasMap *normals = atlas_find(&packing->atlases[MAP_NORMAL], map_file(body->maps.normal));
    const bool has_both = body->terrain.map && body->maps.normal;
    packed->map_slopes = has_both && normals->width > relief->width ? 0 : 1;
    if (has_both && packed->map_slopes > 0)
        globe->normal_map = (Float4){0};
}

int pack_terrain(const Packing *packing, int index) {
    const Body *body = packing->cast->bodies[index];
    const Relief *relief = packing->cast->reliefs[index];
    const Detail *detail = &relief->detail;
    const int *layers = packing->terrains->tiles.layers;
    PackedScene *scene = packing->packed;
    GpuTerrain *packed = &scene->terrains[scene->features.terrain_count];
    *packed = (GpuTerrain){.sphere_radii = (float)(1 + relief->lowest),
                           .black_altitude = (float)(relief_level_altitude(relief, 0) - relief->lowest),
                           .level_altitude = (float)relief->level_altitude,
                           .top_lift = (float)lift_of(body->terrain.top / body->radius),
                           .first_page = packing->terrains->first_pages[index],
                           .page_columns = page_columns(relief),
                           .width = relief->width,
                           .height = relief->height,
                           .octave_count = detail->octave_count,
                           .first_rubble = detail->first_rubble,
                           .tile = detail->octave_count ? layers[detail->style] : 0,
                           .rubble = detail->octave_count ? layers[TILE_RUBBLE] : 0,
                           .steepness = detail->steepness,
                           .evening = (float)detail->evening,
                           .texel = (float)detail->texel,
                           .tallest_texel = (float)detail->tallest_texel,
                           .strength = (float)detail->strength,
                           .peak_texels = detail->tile ? 1.3F * detail->tile->highest : 0,
                           .snowy = detail->style == TERRAIN_MOUNTAINS && body->maps.day ? 1 : 0};
    pack_place(packing, body, relief, packed);
    choose_slopes(packing, body, relief, packed, &scene->bodies[index]);
    // Detail that no pixel could show has faded out in the kernel too; this spares compiling it.
    const double pixel =
        lens_pixel_width(&scene->lens, gap_to_ground(packing->scene, body, body->terrain.top));
    scene->features.terrain_detail |=
        detail->octave_count > 0 && TILE_LARGEST * detail->texel * body->radius > pixel;
    // Low relief casts shadows only in a grazing Sun, which air has all but put out.
    const double least_shading_px = 0.5;
    scene->features.terrain_shadows |= !has_media(body) || packing->scene->exact ||
                                       packing->settings->pass != PASS_BEAUTY ||
                                       body->terrain.top > least_shading_px * pixel;
    return scene->features.terrain_count++;
}
