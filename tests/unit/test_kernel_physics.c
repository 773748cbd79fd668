// The shipped GLSL against closed forms.
#include "kernel_probe.h"

#include "base/vec.h"

enum { SIDE = 256, COUNT = SIDE * SIDE };

// The probe gives samples in x, and in y the density over [-1, 1]. Their distributions must agree everywhere.
static void check_sampler(const char *call) {
    Float4 *values = probe_grid(call, SIDE);
    int *histogram = allocate(COUNT, sizeof *histogram);
    for (int i = 0; i < COUNT; i++) {
        assert_near(values[i].x, 0, 1);
        assert_near(values[i].z, 0, 1e-4);
        histogram[min_int((int)((values[i].x + 1.0) / 2 * COUNT), COUNT - 1)]++;
    }
    double sampled = 0, integrated = 0;
    for (int i = 0; i < COUNT; i++) {
        sampled += (double)histogram[i] / COUNT;
        integrated += 2.0 * values[i].y / COUNT;
        assert_near(sampled, integrated, 3e-4);
    }
    free(histogram);
    free(values);
}

static void each_sampler_follows_its_density_which_integrates_to_one(void **state) {
    (void)state;
    const char *calls[] = {"lobe_probe(Lobe(PHASE_LAW_RAYLEIGH, 0.0, NO_CAP, 1.0, 1.0), v.z)",
                           "lobe_probe(lobe_of(phase_of(0.0)), v.z)",
                           "lobe_probe(lobe_of(phase_of(0.9)), v.z)",
                           "lobe_probe(lobe_of(phase_of(-0.55)), v.z)",
                           "lobe_probe(truncated_lobe(phase_of(0.85), 0.5), v.z)",
                           "lobe_probe(truncated_lobe(phase_of(0.61), 0.9), v.z)",
                           "facet_probe(0.03, v.z)",
                           "flight_probe(FlightLaw(0.3, 0.0), 8.0, v.z)",
                           "flight_probe(law_for_channels(vec3(0.2, 0.4, 1.0)), 8.0, v.z)",
                           "flight_probe(law_for_channels(vec3(0.0, 0.0, 1.0)), 0.001, v.z)",
                           "band_probe(horizon_band(0.0), v.z)",
                           "band_probe(horizon_band(1.0), v.z)",
                           "diameter_probe(0.0, v.z)",
                           "diameter_probe(0.65, v.z)"};
    for (int i = 0; i < COUNT_OF(calls); i++)
        check_sampler(calls[i]);
}

static void guides_follow_their_densities(void **state) {
    (void)state;
    const char *calls[] = {"arc_probe(v.xy)", "cone_probe(v.xy)"};
    for (int i = 0; i < COUNT_OF(calls); i++) {
        const Means means = probe_means(calls[i], 1024);
        assert_near(means.z, 1, 2e-3);
        assert_near(means.y / means.x, 1, 2e-3);
    }
}

static void the_ring_particles_phase_function_integrates_to_one(void **state) {
    (void)state;
    assert_near(probe_means("vec4(4.0 * PI * icy_boulders(2.0 * v.z - 1.0))", SIDE).x, 1, 1e-4);
}

static void truncation_keeps_the_mean_deflection(void **state) {
    (void)state;
    const Means means = probe_means(
        "vec4(sample_lobe(truncated_lobe(phase_of(0.85), 0.5), GREEN, v.z), truncated_lobe(phase_of(0.85), "
        "0.5).kept_share, mean_cosine(truncated_lobe(phase_of(0.85), 0.5)), 0.0)",
        SIDE);
    assert_near(means.y * (1 - means.x), 1 - 0.85, 1e-4);
    assert_near(means.z, means.x, 1e-4);
    assert_true(means.y < 0.4);
}

static void the_control_variate_has_the_mean_that_it_claims(void **state) {
    (void)state;
    const char *calls[] = {"control_probe(0.8, v.z)", "control_probe(-0.5, v.z)", "control_probe(0.0, v.z)"};
    for (int i = 0; i < COUNT_OF(calls); i++) {
        const Means means = probe_means(calls[i], SIDE);
        assert_true(means.y > 0.01);
        assert_near(means.x, means.y, 1e-5);
    }
}

static void a_cascade_keeps_the_mean_amount_of_cloud(void **state) {
    (void)state;
    Float4 *values = probe_grid(
        "vec4(saturate(cascade_ramp(v.y, 0.7, v.x)), saturate(cascade_ramp(v.y, 6.0, v.x)), v.y, 0.0)", SIDE);
    for (int row = 0; row < SIDE; row++) {
        double sheet = 0, heaps = 0;
        for (int i = row * SIDE; i < (row + 1) * SIDE; i++) {
            sheet += values[i].x / SIDE;
            heaps += values[i].y / SIDE;
        }
        assert_near(sheet, values[(size_t)row * SIDE].z, 1e-4);
        assert_near(heaps, values[(size_t)row * SIDE].z, 1e-4);
    }
    free(values);
}

static void a_calm_sea_reflects_as_fresnel_says(void **state) {
    (void)state;
    const Means overhead = probe_means("glint_probe(1.0, v.xy)", 1024);
    assert_near(overhead.y, square(0.334 / 2.334), 1e-6);
    assert_near(overhead.x / overhead.y, 1, 0.005);
    const Means slanting = probe_means("glint_probe(0.7, v.xy)", 1024);
    assert_near(slanting.x / slanting.y, 1, 0.1);
}

static void no_facet_is_likelier_than_a_level_one(void **state) {
    (void)state;
    assert_near(probe_means("vec4(PI * 0.03 * facet_pdf(0.03, 1.0 + v.z))", SIDE).x, 1, 1e-5);
}

static void rays_graze_a_sphere_at_nine_au(void **state) {
    (void)state;
    const float distance = 22000, margin = 1e-5F;
    Float4 rays[] = {{distance, 1 - margin, 0, 0},
                     {distance, 1 + margin, 0, 0},
                     {distance, 0.9F - margin, 0.1F, 0},
                     {distance, 0.9F + margin, 0.1F, 0},
                     {distance, 0.6F, 0, 0}};
    probe("far_sphere_probe(v)", rays, COUNT_OF(rays));
    assert_near(rays[0].y - rays[0].x, 2 * sqrt(2.0 * margin), 2e-4);
    assert_near(rays[1].y - rays[1].x, 0, 0);
    assert_near(rays[2].y - rays[2].x, 2 * sqrt(2 * margin / 0.9), 2e-4);
    assert_near(rays[3].y - rays[3].x, 0, 0);
    assert_near(rays[4].x, -0.8, 1e-6);
}

static void the_horizon_dips_rightly_from_two_metres(void **state) {
    (void)state;
    const double lift = square(1 + 2 / 6371e3) - 1, dip = sqrt(lift);
    Float4 rays[] = {{lift, 0.999 * dip, 0, 0}, {lift, 1.001 * dip, 0, 0}, {lift, 2 * dip, 0, 0}};
    probe("horizon_probe(v)", rays, COUNT_OF(rays));
    assert_near(rays[0].x, 0, 0);
    assert_near(rays[1].x, 1, 0);
    assert_near(rays[2].y / dip, 2 - sqrt(3), 1e-4);
}

static void a_transit_hides_its_own_area(void **state) {
    (void)state;
    assert_near(probe_means("transit_probe(0.0, v.z)", SIDE).x, 0.16, 1e-4);
    assert_near(probe_means("transit_probe(0.25, v.z)", SIDE).x, 0.12, 1e-4);
}

static void angles_are_exact_all_round(void **state) {
    (void)state;
    Float4 *values = probe_grid("vec4(v.xy - 0.5, angle_of(v.y - 0.5, v.x - 0.5), 0.0)", SIDE);
    for (int i = 0; i < COUNT; i++)
        assert_near(values[i].z, atan2((double)values[i].y, values[i].x), 5e-7);
    free(values);
}

static void samples_are_stratified_and_differ_between_steps(void **state) {
    (void)state;
    enum { CELLS = 16, POINTS = CELLS * CELLS };
    Float4 *first = probe_grid("sampler_probe(v.w, 0)", CELLS),
           *later = probe_grid("sampler_probe(v.w, 3)", CELLS);
    int squares[POINTS] = {0}, lobes[POINTS] = {0}, suns[POINTS] = {0};
    double covariance = 0;
    for (int i = 0; i < POINTS; i++) {
        assert_int_equal(++squares[(int)(first[i].x * CELLS) * CELLS + (int)(first[i].y * CELLS)], 1);
        assert_int_equal(++lobes[(int)(later[i].z * POINTS)], 1);
        assert_int_equal(++suns[(int)(later[i].w * POINTS)], 1);
        covariance += (first[i].z - 0.5) * (later[i].z - 0.5) / POINTS;
    }
    assert_near(12 * covariance, 0, 0.3);
    free(first);
    free(later);
}

static void a_pixels_points_are_even_and_in_order_along_any_direction(void **state) {
    (void)state;
    const char *calls[] = {"square_probe(vec2(1.0, 0.0), v.xy)", "square_probe(vec2(-3.0, 3.0), v.xy)",
                           "square_probe(vec2(2e-7, -7e-7), v.xy)", "square_probe(vec2(-5.0, -1.0), v.xy)"};
    for (int i = 0; i < COUNT_OF(calls); i++) {
        const Means means = probe_means(calls[i], 1024);
        assert_near(means.x, 0.5, 1e-4);
        assert_near(means.y, 0.5, 1e-4);
        assert_near(means.z, 0.1, 5e-4);
        assert_near(means.w, 0, 1e-10);
    }
    assert_near(probe_means("square_probe(vec2(0.0), v.xy)", 1024).z, 0.1, 5e-4);
}

static void crowded_numbers_are_weighted_back_to_even(void **state) {
    (void)state;
    const Means means = probe_means("crowd_probe(vec2(0.3, 0.34), v.z)", SIDE);
    assert_near(means.x, 1, 2e-4);
    assert_near(means.y, 0.5, 2e-4);
    assert_near(means.z, 0.75 + 0.25 * 0.04, 2e-4);
    assert_near(probe_means("crowd_probe(vec2(1.0), v.z)", SIDE).y, 0.5, 2e-4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_sampler_follows_its_density_which_integrates_to_one),
        cmocka_unit_test(guides_follow_their_densities),
        cmocka_unit_test(the_ring_particles_phase_function_integrates_to_one),
        cmocka_unit_test(truncation_keeps_the_mean_deflection),
        cmocka_unit_test(the_control_variate_has_the_mean_that_it_claims),
        cmocka_unit_test(a_cascade_keeps_the_mean_amount_of_cloud),
        cmocka_unit_test(a_calm_sea_reflects_as_fresnel_says),
        cmocka_unit_test(no_facet_is_likelier_than_a_level_one),
        cmocka_unit_test(rays_graze_a_sphere_at_nine_au),
        cmocka_unit_test(the_horizon_dips_rightly_from_two_metres),
        cmocka_unit_test(a_transit_hides_its_own_area),
        cmocka_unit_test(angles_are_exact_all_round),
        cmocka_unit_test(samples_are_stratified_and_differ_between_steps),
        cmocka_unit_test(a_pixels_points_are_even_and_in_order_along_any_direction),
        cmocka_unit_test(crowded_numbers_are_weighted_back_to_even),
    };
    return cmocka_run_group_tests(tests, open_gpu, close_gpu);
}
