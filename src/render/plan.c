#include "render/plan.h"

#include "render/noise.h"

enum {
    BATCH = 16,        // The step at which the tracer is fastest, and the fewest samples to judge noise by.
    PASS_SAMPLES = 32, // For the passes beside the main one, which need little more than smooth edges.
};

// A round adds about half of what there is, and no block grows on one estimate by more than this.
#define ROUND_GROWTH 1.5
#define BLOCK_GROWTH 4.0

// Of the noisy blocks' mean count, the share that even the quietest block gets.
#define LEAST_SHARE 0.125

static uint32_t smaller(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

// Alpha has to come from the very samples that the colours do, or edges get a fringe.
static bool follows_main_layer(const RenderSettings *settings, int layer) {
    return layer == (int)settings->pass || (settings->transparent && layer == alpha_layer(settings->pass));
}

SampleRange plan_sample_range(const RenderSettings *settings, int layer) {
    const uint32_t beside =
        layer < PASS_COUNT && pass_is_central(layer) ? settings->shard_count : PASS_SAMPLES;
    const uint64_t total = smaller(settings->stop.samples ? settings->stop.samples : FILM_MAX_SAMPLES,
                                   follows_main_layer(settings, layer) ? FILM_MAX_SAMPLES : beside);
    const uint32_t first = total * (settings->shard_index - 1) / settings->shard_count;
    return (SampleRange){first, (uint32_t)(total * settings->shard_index / settings->shard_count) - first};
}

void plan_limit_targets(Canvas *canvas, const RenderSettings *settings) {
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        const uint32_t limit = plan_sample_range(settings, layer).count;
        for (Film tile = {0}; canvas_has(canvas, layer) && canvas_next_tile(canvas, layer, &tile);)
            for (FilmBlock *block = tile.blocks; block < tile.blocks + film_block_count(&tile); block++)
                block->target_count = larger(block->sample_count, smaller(block->target_count, limit));
    }
}

// To `targets`, one a block, or if that is NULL to `even_target`. Returns whether any block has work to do.
static bool raise_targets(Canvas *canvas, int layer, const uint32_t *targets, uint32_t even_target) {
    bool raised = false;
    for (Film tile = {0}; canvas_next_tile(canvas, layer, &tile);)
        for (FilmBlock *block = tile.blocks; block < tile.blocks + film_block_count(&tile); block++) {
            block->target_count = larger(block->sample_count, targets ? *targets++ : even_target);
            raised |= block->target_count > block->sample_count;
        }
    return raised;
}

static bool raise_main_targets(Canvas *canvas, const RenderSettings *settings, const uint32_t *targets,
                               uint32_t even_target) {
    if (settings->transparent)
        raise_targets(canvas, alpha_layer(settings->pass), targets, even_target);
    return raise_targets(canvas, settings->pass, targets, even_target);
}

// Quick first looks, then steps that fit the time, so that a stop leaves the picture nearly even.
static uint32_t next_even_count(uint32_t count, double affordable) {
    const uint32_t usual = count >= BATCH ? (count + larger(BATCH, count / 4)) / BATCH * BATCH
                           : count >= 4   ? BATCH
                           : count > 0    ? 4
                                          : 1;
    return (uint32_t)fmin(usual, count + fmax(affordable, 1));
}

static uint32_t whole_batches(double count) {
    return BATCH * (uint32_t)ceil(fmin(count, FILM_MAX_SAMPLES) / BATCH);
}

// A given number of samples leaves the least noise when each block's share goes as its spread.
typedef struct {
    double for_goal, for_round; // Samples for each unit of spread.
    double least_count;
} Allotment;

static Allotment allot(const NoiseMap *map, double goal, uint32_t limit) {
    double spread = 0, samples = 0, blocks = 0;
    for (int i = 0; i < map->columns * map->rows; i++)
        if (map->spreads[i] > 0 && map->sample_counts[i] < limit) {
            spread += map->spreads[i];
            samples += map->sample_counts[i];
            blocks++;
        }
    if (blocks == 0)
        return (Allotment){0};
    return (Allotment){spread / square(goal), ROUND_GROWTH * samples / spread,
                       LEAST_SHARE * samples / blocks};
}

// Turns the map's counts into the next round's targets. Returns the mean count that the goal will need.
static double aim_at_noise(NoiseMap *map, double goal, uint32_t limit) {
    const Allotment allotment = allot(map, goal, limit);
    const int block_count = map->columns * map->rows;
    // Estimates move as samples arrive, so aiming at the goal exactly would end in many tiny rounds.
    double rate = fmin(allotment.for_round, 1.05 * allotment.for_goal), expected = 0, least_useful = INFINITY;
    for (int i = 0; i < block_count; i++) {
        const uint32_t count = map->sample_counts[i];
        expected += fmax(count, fmin(allotment.for_goal * map->spreads[i], limit));
        if (map->spreads[i] > 0 && count < limit)
            least_useful = fmin(least_useful, (double)count / map->spreads[i]);
    }
    rate = isfinite(least_useful) ? fmax(rate, 1.1 * least_useful) : 0;
    for (int i = 0; i < block_count; i++) {
        const double wanted = fmin(rate * map->spreads[i], BLOCK_GROWTH * map->sample_counts[i]);
        map->sample_counts[i] = smaller(whole_batches(fmax(wanted, allotment.least_count)), limit);
    }
    return expected / block_count;
}

static bool plan_main_layer(Canvas *canvas, const RenderSettings *settings, uint32_t least_count,
                            double affordable, const FilmNoise *noise, Outlook *outlook) {
    const uint32_t limit = plan_sample_range(settings, settings->pass).count;
    *outlook = (Outlook){.noise = -1, .expected_samples = limit};
    NoiseMap map = {0};
    if (least_count > 1 && !settings->stop.at_once) {
        map = noise_map_create(canvas, noise, &settings->display);
        outlook->noise = map.noise;
    }
    // Merging the shards will divide their noise by the root of their number.
    const double goal = settings->stop.noise * sqrt(settings->shard_count);
    bool raised = false;
    if (settings->stop.at_once) {
        raised = raise_main_targets(canvas, settings, NULL, limit);
    } else if (goal == 0 || least_count < BATCH) {
        raised = raise_main_targets(canvas, settings, NULL,
                                    smaller(next_even_count(least_count, affordable), limit));
    } else if (map.noise > goal) {
        outlook->expected_samples = aim_at_noise(&map, goal, limit);
        raised = raise_main_targets(canvas, settings, map.sample_counts, 0);
    }
    noise_map_destroy(&map);
    return raised;
}

bool plan_round(Canvas *canvas, const RenderSettings *settings, const FilmNoise *noise, double affordable,
                Outlook *outlook) {
    const SampleCounts counts = canvas_sample_counts(canvas, settings->pass);
    const bool main_goes_on = plan_main_layer(canvas, settings, counts.least, affordable, noise, outlook);
    if (!main_goes_on)
        outlook->expected_samples = counts.mean;
    // The other passes keep behind the main one, in few steps: each is a change of kernel.
    const uint32_t step = !main_goes_on || settings->stop.at_once || counts.mean >= 4 * PASS_SAMPLES
                              ? PASS_SAMPLES
                          : counts.least >= BATCH ? BATCH / 2
                                                  : 1;
    bool others_go_on = false;
    for (int layer = 0; layer < LAYER_COUNT; layer++)
        if (canvas_has(canvas, layer) && !follows_main_layer(settings, layer))
            others_go_on |=
                raise_targets(canvas, layer, NULL, smaller(step, plan_sample_range(settings, layer).count));
    return main_goes_on || others_go_on;
}
