#include "trace/tables/terrain_textures.h"

#include "base/hash.h"
#include "base/memory.h"
#include "trace/tables/texture.h"

// There is a row of cells beyond each pole's texels.
static int page_count(const Relief *relief) {
    return relief ? page_columns(relief) * (relief->height / PAGE_CELLS + 1) : 0;
}

static void upload_pages(const Relief *relief, int first_page) {
    uint32_t(*texels)[PAGE_SIDE] = allocate(PAGE_SIDE, sizeof *texels);
    for (int page = 0; page < page_count(relief); page++) {
        const int west = page % page_columns(relief) * PAGE_CELLS - 1,
                  north = page / page_columns(relief) * PAGE_CELLS - 2;
        for (int y = 0; y < min_int(PAGE_SIDE, relief->height + 2 - north); y++)
            relief_texels(relief, west, north + y, min_int(PAGE_SIDE, relief->width + 2 - west), texels[y]);
        glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, first_page + page, PAGE_SIDE, PAGE_SIDE, 1,
                        GL_RED_INTEGER, GL_UNSIGNED_INT, texels);
    }
    free(texels);
}

bool terrain_textures_update(TerrainTextures *textures, const Cast *cast, Error *error) {
    uint64_t key = HASH_START;
    unsigned kinds = 0;
    int count = 0;
    for (int i = 0; i < cast->count; i++) {
        const Relief *relief = cast->reliefs[i];
        textures->first_pages[i] = count;
        count += page_count(relief);
        key = relief ? hash_bytes(key, &cast->bodies[i]->terrain.source->key, sizeof key) : key;
        kinds |= relief && relief->detail.octave_count ? 1U << relief->detail.style | 1U << TILE_RUBBLE : 0;
    }
    GLint most_pages = 0;
    glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS, &most_pages);
    if (count > most_pages)
        return fail_input(
            error,
            "the terrain's maps come to %.0f million texels, and this device holds %.0f million; reduce them",
            1e-6 * count * PAGE_CELLS * PAGE_CELLS, 1e-6 * most_pages * PAGE_CELLS * PAGE_CELLS);
    if (count > 0 && key != textures->key) {
        texture_renew(&textures->pages,
                      (TextureShape){GL_TEXTURE_2D_ARRAY, GL_R32UI, PAGE_SIDE, PAGE_SIDE, count});
        for (int i = 0; i < cast->count; i++)
            upload_pages(cast->reliefs[i], textures->first_pages[i]);
        textures->key = key;
    }
    return tile_textures_update(&textures->tiles, kinds, error);
}

void terrain_textures_bind(const TerrainTextures *textures) {
    texture_bind_as_image(IMAGE_HEIGHTS, GL_R32UI, textures->pages);
    texture_bind_as_image(IMAGE_TILE_HEIGHTS, GL_RG32UI, textures->tiles.heights);
    texture_bind(UNIT_TILE_SHADING, GL_TEXTURE_2D_ARRAY, textures->tiles.shading);
}

void terrain_textures_destroy(TerrainTextures *textures) {
    glDeleteTextures(3, (GLuint[]){textures->pages, textures->tiles.heights, textures->tiles.shading});
}
