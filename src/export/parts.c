#include "export/parts.h"

#include "base/memory.h"
#include "base/text.h"
#include "export/checkpoint.h"

enum { MOST_MISSING_NAMED = 20 };

static bool belong_together(const RenderRecord *a, const RenderRecord *b, Error *error) {
    return record_check_same_picture(a, b, error) && record_check_same_split(a, b, error);
}

// The part that most others agree with, so that the odd one is blamed wherever it stands in the list.
static int most_typical(const RenderRecord *records, int count) {
    int candidate = 0;
    for (int i = 0, lead = 0; i < count; i++) { // Boyer and Moore's majority vote.
        Error ignored;
        candidate = lead == 0 ? i : candidate;
        lead += belong_together(&records[i], &records[candidate], &ignored) ? 1 : -1;
    }
    return candidate;
}

static bool check_none_missing(const char *const *by_shard, int shard_count, Error *error) {
    Text missing = {0};
    int count = 0;
    for (int i = 0; i < shard_count; i++)
        if (!by_shard[i] && count++ < MOST_MISSING_NAMED)
            text_append(&missing, "%s%d/%d", missing.length ? ", " : "", i + 1, shard_count);
    if (count > 0)
        error_set(error, STATUS_BAD_INPUT, "%s %s%s %s missing", count > 1 ? "parts" : "part", missing.chars,
                  count > MOST_MISSING_NAMED ? " and more" : "", count > 1 ? "are" : "is");
    free(missing.chars);
    return count == 0;
}

static bool place_parts(const char *const *paths, const RenderRecord *records, int count, int typical,
                        const char **by_shard, Error *error) {
    for (int i = 0; i < count; i++) {
        const RenderRecord *part = &records[i];
        if (!belong_together(part, &records[typical], error)) {
            error_prefix(error, "%s: not a part of the same render as %s", paths[i], paths[typical]);
            return false;
        }
        if (by_shard[part->shard_index - 1])
            return fail_input(error, "%s: part %d/%d is repeated: %s is the same part", paths[i],
                              part->shard_index, part->shard_count, by_shard[part->shard_index - 1]);
        if (!part->finished && part->shard_count > 1)
            return fail_input(error, "%s: part %d/%d is unfinished; run its command again to continue it",
                              paths[i], part->shard_index, part->shard_count);
        by_shard[part->shard_index - 1] = paths[i];
    }
    return check_none_missing(by_shard, records[typical].shard_count, error);
}

static bool add_part(const char *path, RenderRecord *record, Canvas *canvas, Error *error) {
    RenderRecord part_record;
    Canvas part;
    if (!checkpoint_load(path, canvas->storage, &part_record, &part, error))
        return false;
    // The file may have been replaced since its record was read.
    const bool fits = belong_together(&part_record, record, error);
    if (fits) {
        canvas_keep_layers(canvas, part.present);
        canvas_add_samples(canvas, &part);
        record_add_device(record, part_record.device);
    } else {
        error_prefix(error, "%s", path);
    }
    record_destroy(&part_record);
    canvas_destroy(&part);
    return fits;
}

// In the shards' order, so that the order of the arguments does not change the rounding.
static bool add_parts(const char *const *by_shard, int count, CanvasStorage storage, RenderRecord *record,
                      Canvas *canvas, Error *error) {
    if (!checkpoint_load(by_shard[0], storage, record, canvas, error))
        return false;
    for (int i = 1; i < count; i++)
        if (!add_part(by_shard[i], record, canvas, error)) {
            record_destroy(record);
            canvas_destroy(canvas);
            return false;
        }
    record->shard_count = 1;
    record->shared_samples = 0;
    return true;
}

bool parts_merge(const char *const *paths, int count, CanvasStorage storage, RenderRecord *record,
                 Canvas *canvas, Error *error) {
    RenderRecord *records = allocate(count, sizeof *records);
    bool done = true;
    for (int i = 0; done && i < count; i++)
        done = checkpoint_load(paths[i], storage, &records[i], NULL, error);
    if (done) {
        const int typical = most_typical(records, count);
        const char **by_shard = allocate(records[typical].shard_count, sizeof *by_shard);
        done = place_parts(paths, records, count, typical, by_shard, error) &&
               add_parts(by_shard, count, storage, record, canvas, error);
        free(by_shard);
    }
    for (int i = 0; i < count; i++)
        record_destroy(&records[i]);
    free(records);
    return done;
}
