// Mie's series against published cases, and the kernels' sampling of tabulated phase functions.
#include "kernel_probe.h"

#include "scene/optics/mie.h"
#include "trace/tables/phase_tables.h"
#include "trace/tables/texture.h"

enum { ANGLES = 4001 };

typedef struct {
    Efficiencies efficiencies;
    double total, asymmetry, backward;
} Summary;

static Summary summarise(double size, double variance, RefractiveIndex index) {
    static double cosines[ANGLES], phases[ANGLES];
    for (int i = 0; i < ANGLES; i++)
        cosines[i] = -cos(PI * i / (ANGLES - 1));
    Summary summary = {.efficiencies = mie_scatter(size, variance, index, cosines, ANGLES, phases)};
    for (int i = 0; i < ANGLES; i++) {
        const double share = phases[i] * 2 * PI * sin(PI * i / (ANGLES - 1)) * PI / (ANGLES - 1);
        summary.total += share;
        summary.asymmetry += share * cosines[i];
    }
    summary.backward = 4 * PI * phases[0] * summary.efficiencies.scattering;
    return summary;
}

static void single_spheres_are_those_of_wiscombe_1979(void **state) {
    (void)state;
    static const double cases[][6] = {// Size, n, k, extinction, scattering, asymmetry.
                                      {10, 0.75, 0, 2.232265, 2.232265, 0.896473},
                                      {100, 1.33, 1e-5, 2.101321, 2.096594, 0.868959},
                                      {1, 1.5, 1, 2.336321, 0.663454, 0.192136},
                                      {100, 1.5, 1, 2.097502, 1.283697, 0.850252}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const Summary found = summarise(cases[i][0], 0, (RefractiveIndex){cases[i][1], cases[i][2]});
        assert_near(found.efficiencies.extinction, cases[i][3], 2e-6);
        assert_near(found.efficiencies.scattering, cases[i][4], 2e-6);
        assert_near(found.total, 1, 5e-4);
        assert_near(found.asymmetry, cases[i][5], 5e-4);
    }
}

static void backscattering_is_that_of_bohren_and_huffman(void **state) {
    (void)state;
    const Summary found = summarise(2 * PI * 0.525 / 0.6328, 0, (RefractiveIndex){1.55, 0});
    assert_near(found.efficiencies.scattering, 3.10543, 1e-5);
    assert_near(found.backward, 2.92534, 1e-4);
}

static void deirmendjians_cloud_c1_has_its_asymmetry(void **state) {
    (void)state;
    assert_near(summarise(2 * PI * 6 / 0.7, 1.0 / 9, (RefractiveIndex){1.33, 0}).asymmetry, 0.848, 0.003);
}

// Pearson's statistic over its degrees of freedom, for random samples against the evaluated function.
static double chi_square(const char *lobe, int channel) {
    enum { SIDE = 512, COUNT = SIDE * SIDE, BINS = 256 };
    char *call = string_format("angle_probe(%s, %d, v.z, v.w)", lobe, channel);
    Float4 *values = probe_grid(call, SIDE);
    double found[BINS] = {0}, expected[BINS] = {0}, statistic = 0, spare_found = 0, spare_expected = 0;
    for (int i = 0; i < COUNT; i++) {
        found[min_int((int)(values[i].x * BINS), BINS - 1)]++;
        expected[i / (COUNT / BINS)] += values[i].y;
    }
    int freedom = -1;
    for (int bin = 0; bin < BINS; bin++) {
        spare_found += found[bin];
        spare_expected += expected[bin];
        if (spare_expected > 10) {
            statistic += square(spare_found - spare_expected) / spare_expected;
            spare_found = spare_expected = 0;
            freedom++;
        }
    }
    free(values);
    free(call);
    return statistic / freedom;
}

static void tables_are_sampled_as_they_are_evaluated(void **state) {
    (void)state;
    static const double water[] = {1.333, 0},
                        rows[] = {0, 90, 50, 9, 20, 4, 5, 6, 100, 0, 1, 0.2, 180, 1, 0.3, 2};
    static Body body = {.cloud_count = 2,
                        .clouds = {{.phase = {.law = PHASE_MIE, .mie = {10, 0.1, {2, 1, water}, false}}},
                                   {.phase = {.law = PHASE_TABLE, .table = {4, 4, rows}}}}};
    PhaseTables tables = {0};
    phase_tables_update(&tables, &(Cast){.count = 1, .bodies = {&body}});
    texture_bind(UNIT_PHASES, GL_TEXTURE_2D, tables.texture);
    // With 255 degrees of freedom, chance passes 1.35 once in 5000 times.
    for (int i = 0; i < 6; i++) {
        char *lobe = string_format("Lobe(PHASE_LAW_FIRST_TABLE + %d, 0.0, NO_CAP, 1.0, 1.0)", i / 3);
        assert_near(chi_square(lobe, i % 3), 1, 0.35);
        free(lobe);
    }
    const GpuPhase droplets = phase_pack(&tables, &body.clouds[0].phase);
    for (int sunward = 0; sunward <= 1; sunward++) {
        char *lobe = string_format("truncated_lobe(GpuPhase(%d, %.9f, %.9f, %.9f, %.9f, %.9f, 0.0, 0.0), %s)",
                                   droplets.law, droplets.asymmetry, droplets.tail_share, droplets.kept_share,
                                   droplets.sunward_tail_share, droplets.sunward_kept_share,
                                   sunward ? "SUNWARD_CAP_COSINE" : "0.5");
        assert_near(chi_square(lobe, 1), 1, 0.35);
        free(lobe);
    }
    phase_tables_destroy(&tables);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(single_spheres_are_those_of_wiscombe_1979),
                                       cmocka_unit_test(backscattering_is_that_of_bohren_and_huffman),
                                       cmocka_unit_test(deirmendjians_cloud_c1_has_its_asymmetry),
                                       cmocka_unit_test(tables_are_sampled_as_they_are_evaluated)};
    return cmocka_run_group_tests(tests, open_gpu, close_gpu);
}
