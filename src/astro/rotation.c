// Poles and prime meridians: IAU 2015, as in NAIF's pck00011, less the terms under 0.0009 degrees.
#include "astro/rotation.h"

#include "base/memory.h"

#include <erfa.h>
#include <erfam.h>

// In degrees. The pole's rates are per century, the meridian's per day.
static const struct {
    double ra, ra_rate, dec, dec_rate, meridian, meridian_rate;
} means[REAL_BODY_COUNT] = {
    [REAL_MERCURY] = {281.0103, -0.0328, 61.4155, -0.0049, 329.5988, 6.1385108},
    [REAL_VENUS] = {272.76, 0, 67.16, 0, 160.2, -1.4813688},
    [REAL_MOON] = {269.9949, 0.0031, 66.5392, 0.013, 38.3213, 13.17635815},
    [REAL_MARS] = {317.269202, -0.10927547, 54.432516, -0.05827105, 176.049863, 350.891982443297},
    [REAL_JUPITER] = {268.056595, -0.006499, 64.495303, 0.002413, 284.95, 870.536},
    [REAL_IO] = {268.05, -0.009, 64.5, 0.003, 200.39, 203.4889538},
    [REAL_EUROPA] = {268.08, -0.009, 64.51, 0.003, 36.022, 101.3747235},
    [REAL_GANYMEDE] = {268.2, -0.009, 64.57, 0.003, 44.064, 50.3176081},
    [REAL_CALLISTO] = {268.72, -0.009, 64.83, 0.003, 259.51, 21.5710715},
    [REAL_SATURN] = {40.589, -0.036, 83.537, -0.004, 38.9, 810.7939024},
    [REAL_TITAN] = {39.4827, 0, 83.4279, 0, 186.5855, 22.5769768},
    [REAL_URANUS] = {257.311, 0, -15.175, 0, 203.81, -501.1600928},
    [REAL_NEPTUNE] = {299.36, 0, 43.46, 0, 249.978, 541.1397757},
};

static const struct {
    RealBody body;
    double angle, angle_per_century, ra_sine, dec_cosine, meridian_sine;
} wobbles[] = {
    {REAL_MERCURY, 174.7910857, 149472.535875, 0, 0, 0.01067257},
    {REAL_MERCURY, 349.5821714, 298945.07175, 0, 0, -0.00112309},
    {REAL_MOON, 125.045, -1935.5364525, -3.8787, 1.5419, 3.561},
    {REAL_MOON, 250.089, -3871.072905, -0.1204, 0.0239, 0.1208},
    {REAL_MOON, 260.008, 475263.3328725, 0.07, -0.0278, -0.0642},
    {REAL_MOON, 176.625, 487269.629985, -0.0172, 0.0068, 0.0158},
    {REAL_MOON, 357.529, 35999.0509575, 0, 0, 0.0252},
    {REAL_MOON, 311.589, 964468.49931, 0.0072, -0.0029, -0.0066},
    {REAL_MOON, 134.963, 477198.869325, 0, 0.0009, -0.0047},
    {REAL_MOON, 276.617, 12006.300765, 0, 0, -0.0046},
    {REAL_MOON, 34.226, 63863.5132425, 0, 0, 0.0028},
    {REAL_MOON, 15.134, -5806.6093575, -0.0052, 0.0008, 0.0052},
    {REAL_MOON, 119.743, 131.84064, 0, 0, 0.004},
    {REAL_MOON, 239.961, 6003.1503825, 0, 0, 0.0019},
    {REAL_MOON, 25.053, 473327.79642, 0.0043, -0.0009, -0.0044},
    {REAL_JUPITER, 175.895369, 1191.9605, 0.000938, 0.000404, 0},
    {REAL_JUPITER, 300.323162, 262.5475, 0.001432, 0.000617, 0},
    {REAL_JUPITER, 49.511251, 64.3, 0.00215, 0.000926, 0},
    {REAL_IO, 283.9, 4850.7, 0.094, 0.04, -0.085},
    {REAL_IO, 355.8, 1191.3, 0.024, 0.011, -0.022},
    {REAL_EUROPA, 355.8, 1191.3, 1.086, 0.468, -0.98},
    {REAL_EUROPA, 119.9, 262.1, 0.06, 0.026, -0.054},
    {REAL_EUROPA, 229.8, 64.3, 0.015, 0.007, -0.014},
    {REAL_EUROPA, 352.25, 2382.6, 0.009, 0.002, -0.008},
    {REAL_GANYMEDE, 355.8, 1191.3, -0.037, -0.016, 0.033},
    {REAL_GANYMEDE, 119.9, 262.1, 0.431, 0.186, -0.389},
    {REAL_GANYMEDE, 229.8, 64.3, 0.091, 0.039, -0.082},
    {REAL_CALLISTO, 119.9, 262.1, -0.068, -0.029, 0.061},
    {REAL_CALLISTO, 229.8, 64.3, 0.59, 0.254, -0.533},
    {REAL_CALLISTO, 113.35, 6070, 0.01, -0.004, -0.009},
    {REAL_NEPTUNE, 357.85, 52.316, 0.7, -0.51, -0.48},
    {REAL_MARS, 79.398797, 0.5042615, 0.419057, 0, 0},
    {REAL_MARS, 166.325722, 0.5042615, 0, 1.591274, 0},
    {REAL_MARS, 95.391654, 0.5042615, 0, 0, 0.584542},
};

// The IAU's elements for the Earth are too coarse for eclipses. Polar motion, under 20 m, is left out.
static Rotation earth_rotation(Epoch epoch) {
    double rows[3][3];
    eraC2t00b(ERFA_DJ00, epoch.tt_days, ERFA_DJ00, epoch.ut_days, 0, 0, rows);
    return (Rotation){frame_from_z_up(rows), degrees(eraEra00(ERFA_DJ00, epoch.ut_days))};
}

Rotation rotation_at(RealBody body, Epoch epoch) {
    if (body == REAL_EARTH)
        return earth_rotation(epoch);
    const double centuries = epoch.tt_days / ERFA_DJC;
    double ra = means[body].ra + means[body].ra_rate * centuries;
    double dec = means[body].dec + means[body].dec_rate * centuries;
    double meridian = fmod(means[body].meridian + means[body].meridian_rate * epoch.tt_days, 360);
    for (int i = 0; i < COUNT_OF(wobbles); i++) {
        if (wobbles[i].body != body)
            continue;
        const double angle_rad = radians(wobbles[i].angle + wobbles[i].angle_per_century * centuries);
        ra += wobbles[i].ra_sine * sin(angle_rad);
        dec += wobbles[i].dec_cosine * cos(angle_rad);
        meridian += wobbles[i].meridian_sine * sin(angle_rad);
    }
    const Vec3 pole = direction_at(ra, dec);
    const Vec3 prime = vec_rotated(direction_at(ra + 90, 0), pole, radians(meridian));
    return (Rotation){{prime, pole, vec_cross(prime, pole)}, meridian};
}
