#include "trace/tables/phase_tables.h"

#include "base/hash.h"
#include "base/memory.h"
#include "scene/optics/mie.h"
#include "trace/tables/texture.h"

#include <string.h>

enum { SIZE = PHASE_TABLE_SIZE, LAST = SIZE - 1, GREEN = 1 };

// Near the peaks of the sRGB primaries.
static const double wavelengths_um[3] = {0.61, 0.55, 0.465};

static bool is_tabulated(const Phase *phase) {
    return phase->law == PHASE_MIE || phase->law == PHASE_TABLE;
}

static uint64_t key_of(const Phase *phase) {
    const Rows rows = phase->law == PHASE_MIE ? phase->mie.index : phase->table;
    const double sizes[] = {phase->mie.radius_um, phase->mie.variance, phase->mie.irregular, rows.columns};
    return hash_bytes(hash_bytes(HASH_START, sizes, sizeof sizes), rows.numbers,
                      sizeof(double) * rows.count * rows.columns);
}

// The inverse of table_column() in the kernels. It rises from -1.
static double cosine_at(double column) {
    const double ratio = square(square(column / (LAST - column + 1e-300)));
    return 1 - 2 / (1 + ratio);
}

// Grains diffract as spheres do, but scatter evenly to the side and the back (Pollack and Cuzzi 1980). So
// from the angle at which the function falls to its own mean beyond, it is that mean, which keeps the light.
static void flatten_backwards(const double *cosines, double *values) {
    double total = 0, mean = values[0];
    int count = 0;
    for (int i = 1; i < SIZE && (cosines[i] < 0 || values[i] < mean); count = i++) {
        total += 0.5 * (values[i] + values[i - 1]) * (cosines[i] - cosines[i - 1]);
        mean = total / fmax(cosines[i] + 1, 1e-300);
    }
    for (int i = 0; i <= count; i++)
        values[i] = mean;
}

static void evaluate(const Phase *phase, int channel, const double *cosines, double *values) {
    if (phase->law == PHASE_MIE) {
        mie_scatter(2 * PI * phase->mie.radius_um / wavelengths_um[channel], phase->mie.variance,
                    index_in_channel(phase->mie.index, channel), cosines, SIZE, values);
        if (phase->mie.irregular)
            flatten_backwards(cosines, values);
        return;
    }
    // Never 0, so that the cumulative share can be inverted.
    for (int i = 0; i < SIZE; i++)
        values[i] = 1e-30 + rows_interpolate(phase->table, min_int(1 + channel, phase->table.columns - 1),
                                             degrees(acos(cosines[i])));
}

// What truncated_lobe() in the kernels works out for a closed form.
// The share of the scattering beyond a cap, and what that adds to the mean of 1 - cos.
typedef struct {
    double share, deflection;
} Tail;

static Tail tail_below(double cap_cosine, const double *cosines, const double *shares) {
    Tail tail = {0};
    for (int i = 1; i < SIZE; i++) {
        const double share = (shares[i] - shares[i - 1]) *
                             clamp((cap_cosine - cosines[i - 1]) / (cosines[i] - cosines[i - 1]), 0, 1);
        tail.share += share;
        tail.deflection += share * (1 - (cosines[i] + cosines[i - 1]) / 2);
    }
    return tail;
}

static float kept_share(Tail tail, double cap_cosine, double deflection) {
    return (float)(tail.share + 2 * (deflection - tail.deflection) / (1 - cap_cosine));
}

static GpuPhase summarise(const double *cosines, const double *shares) {
    const double deflection = tail_below(1, cosines, shares).deflection;
    const Tail tail = tail_below(TABLE_CAP_COSINE, cosines, shares),
               sunward = tail_below(SUNWARD_CAP_COSINE, cosines, shares);
    return (GpuPhase){.asymmetry = (float)(1 - deflection),
                      .tail_share = (float)tail.share,
                      .kept_share = kept_share(tail, TABLE_CAP_COSINE, deflection),
                      .sunward_tail_share = (float)sunward.share,
                      .sunward_kept_share = kept_share(sunward, SUNWARD_CAP_COSINE, deflection)};
}

void phase_table_fill(PhaseTable *table, const Phase *phase) {
    double cosines[SIZE], values[SIZE], shares[SIZE] = {0};
    float columns[2][3][SIZE];
    for (int i = 0; i < SIZE; i++)
        cosines[i] = cosine_at(i);
    for (int channel = 0; channel < 3; channel++) {
        evaluate(phase, channel, cosines, values);
        for (int i = 1; i < SIZE; i++)
            shares[i] = shares[i - 1] + PI * (values[i] + values[i - 1]) * (cosines[i] - cosines[i - 1]);
        const double total = shares[LAST];
        for (int i = 0; i < SIZE; i++) {
            columns[0][channel][i] = (float)(values[i] / total);
            shares[i] /= total;
        }
        for (int i = 0, bin = 1; i < SIZE; i++) {
            const double share = square((double)i / LAST);
            while (bin < LAST && shares[bin] < fmax(share, 1e-12))
                bin++;
            const double within = clamp((share - shares[bin - 1]) / (shares[bin] - shares[bin - 1]), 0, 1);
            columns[1][channel][i] = (float)(cosines[bin - 1] + within * (cosines[bin] - cosines[bin - 1]));
        }
        if (channel == GREEN)
            table->packed = summarise(cosines, shares);
    }
    for (int i = 0; i < SIZE; i++) {
        table->values[i] = (Float4){columns[0][0][i], columns[0][1][i], columns[0][2][i], 0};
        table->cosines[i] = (Float4){columns[1][0][i], columns[1][1][i], columns[1][2][i], 0};
    }
    table->key = key_of(phase);
}

static int index_of(const PhaseTables *tables, uint64_t key) {
    for (int i = 0; i < tables->count; i++)
        if (tables->tables[i].key == key)
            return i;
    return NOTHING;
}

// Returns whether the texture needs it anew.
static bool add(PhaseTables *wanted, const PhaseTables *held, const Phase *phase) {
    if (!is_tabulated(phase) || index_of(wanted, key_of(phase)) != NOTHING)
        return false;
    const int index = wanted->count++, held_index = index_of(held, key_of(phase));
    wanted->tables = reallocate(wanted->tables, (size_t)wanted->count, sizeof(PhaseTable));
    if (held_index == NOTHING)
        phase_table_fill(&wanted->tables[index], phase);
    else
        wanted->tables[index] = held->tables[held_index];
    return held_index != index;
}

void phase_tables_update(PhaseTables *tables, const Cast *cast) {
    PhaseTables wanted = {.texture = tables->texture};
    bool changed = false;
    for (int i = 0; i < cast->count; i++) {
        const Body *body = cast->bodies[i];
        for (int j = 0; j < body->atmosphere.component_count; j++)
            changed |= add(&wanted, tables, &body->atmosphere.components[j].phase);
        for (int j = 0; j < body->cloud_count; j++)
            changed |= add(&wanted, tables, &body->clouds[j].phase);
        changed |= add(&wanted, tables, &body->rings.phase);
    }
    if (!changed) {
        free(wanted.tables);
        return;
    }
    free(tables->tables);
    *tables = wanted;
    texture_renew(&tables->texture, (TextureShape){GL_TEXTURE_2D, GL_RGBA32F, SIZE, 2 * tables->count, 1});
    for (int i = 0; i < 2 * tables->count; i++)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, i, SIZE, 1, GL_RGBA, GL_FLOAT,
                        i % 2 ? tables->tables[i / 2].cosines : tables->tables[i / 2].values);
}

GpuPhase phase_pack(const PhaseTables *tables, const Phase *phase) {
    const float boulders_mean_cosine = -0.55F;
    if (is_tabulated(phase)) {
        const int index = index_of(tables, key_of(phase));
        GpuPhase packed = tables->tables[index].packed;
        packed.law = PHASE_LAW_FIRST_TABLE + index;
        return packed;
    }
    if (phase->law == PHASE_ICY_BOULDERS)
        return (GpuPhase){.law = PHASE_LAW_BOULDERS, .asymmetry = boulders_mean_cosine};
    return phase->law == PHASE_RAYLEIGH
               ? (GpuPhase){.law = PHASE_LAW_RAYLEIGH}
               : (GpuPhase){.law = PHASE_LAW_HENYEY_GREENSTEIN, .asymmetry = (float)phase->asymmetry};
}

void phase_tables_destroy(PhaseTables *tables) {
    free(tables->tables);
    glDeleteTextures(1, &tables->texture);
    *tables = (PhaseTables){0};
}
