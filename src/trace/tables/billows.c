#include "trace/tables/billows.h"

#include "base/memory.h"
#include "base/vec.h"

enum { LEVEL_COUNT = 1 << 14 };

const BillowRecipe sun_billows = {SUN_BILLOW_SIDE, {{4, 0.28F}, {9, 0.30F}, {19, 0.25F}, {41, 0.17F}}};
const BillowRecipe cloud_billows = {CLOUD_BILLOW_SIDE,
                                    {{2, 0.23F}, {CLOUD_BILLOW_CELLS, 0.3F}, {10, 0.26F}, {22, 0.21F}}};

static int voxel_index(int side, int x, int y, int z) {
    const int wrap = side - 1;
    return ((z & wrap) * side + (y & wrap)) * side + (x & wrap);
}

// Knuth's MMIX generator.
static float next_unit(uint64_t *state) {
    *state = *state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (float)(*state >> 40) / (float)(1 << 24);
}

// A paraboloid of height 1, which leaves creases where it meets its neighbours (Worley 1996).
static void raise_heap(float *heights, int side, const float centre[3], float radius) {
    const float falloff = 1 / (radius * radius);
    for (int z = (int)ceilf(centre[2] - radius); z <= (int)(centre[2] + radius); z++)
        for (int y = (int)ceilf(centre[1] - radius); y <= (int)(centre[1] + radius); y++) {
            const float peak = 1 - falloff * (float)(square(z - centre[2]) + square(y - centre[1]));
            const float reach = radius * sqrtf(peak > 0 ? peak : 0);
            float *row = &heights[voxel_index(side, 0, y, z)];
            for (int x = (int)(centre[0] - reach); x <= (int)(centre[0] + reach); x++) {
                const float aside = (float)x - centre[0], height = peak - falloff * aside * aside;
                row[x & (side - 1)] = height > row[x & (side - 1)] ? height : row[x & (side - 1)];
            }
        }
}

static void add_octave(float *totals, int side, int cells, float weight, uint64_t *random) {
    const int voxel_count = side * side * side;
    const float cell_size = (float)side / (float)cells;
    float *heights = allocate(voxel_count, sizeof *heights);
    for (int i = 0; i < cells * cells * cells; i++) {
        const int cell[3] = {i % cells, i / cells % cells, i / (cells * cells)};
        float centre[3];
        for (int axis = 0; axis < 3; axis++)
            centre[axis] = (float)side + ((float)cell[axis] + next_unit(random)) * cell_size;
        raise_heap(heights, side, centre, cell_size);
    }
    for (int i = 0; i < voxel_count; i++)
        totals[i] += weight * heights[i];
    free(heights);
}

// Replaces each value by its rank.
static uint8_t *equalise(const float *totals, int voxel_count) {
    int *below = allocate(LEVEL_COUNT + 2, sizeof *below);
    for (int i = 0; i < voxel_count; i++)
        below[(int)(totals[i] * LEVEL_COUNT) + 1]++;
    for (int level = 1; level < LEVEL_COUNT + 2; level++)
        below[level] += below[level - 1];
    uint8_t *values = allocate(voxel_count, sizeof *values);
    for (int i = 0; i < voxel_count; i++) {
        const int level = (int)(totals[i] * LEVEL_COUNT);
        values[i] = (uint8_t)(0.5 * (below[level] + below[level + 1]) / voxel_count * (UINT8_MAX + 0.999));
    }
    free(below);
    return values;
}

BillowCell *billows_create(const BillowRecipe *recipe) {
    const int side = recipe->side;
    const int voxel_count = side * side * side;
    float *totals = allocate(voxel_count, sizeof *totals);
    uint64_t random = 1;
    for (int i = 0; i < COUNT_OF(recipe->octaves) && recipe->octaves[i].weight > 0; i++)
        add_octave(totals, side, recipe->octaves[i].heaps_across, recipe->octaves[i].weight, &random);
    uint8_t *values = equalise(totals, voxel_count);
    free(totals);
    BillowCell *cells = allocate(voxel_count, sizeof *cells);
    for (int i = 0; i < voxel_count; i++) {
        const int x = i % side, y = i / side % side, z = i / (side * side);
        BillowCell *cell = &cells[BILLOW_ROW(side, x, y, z) * BILLOW_COLUMNS + BILLOW_COLUMN(x, y, z)];
        for (int corner = 0; corner < 8; corner++)
            cell->corners[corner] =
                values[voxel_index(side, x + (corner & 1), y + (corner >> 1 & 1), z + (corner >> 2))];
    }
    free(values);
    return cells;
}
