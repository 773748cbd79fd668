#include "export/record.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

void record_destroy(RenderRecord *record) {
    free(record->scene_json);
    free(record->scene_name);
    free(record->device);
    free(record->version);
    *record = (RenderRecord){0};
}

bool digest_scene_files(const Description *description, uint64_t *digest, Error *error) {
    *digest = HASH_START;
    for (int i = 0; i < description_file_count(description); i++) {
        const char *path = description_file(description, i);
        FILE *stream = fopen(path, "rb");
        if (!stream)
            return fail_input(error, "%s: cannot read it: %s", path, strerror(errno));
        char chunk[65536];
        for (size_t count; (count = fread(chunk, 1, sizeof chunk, stream)) > 0;)
            *digest = hash_bytes(*digest, chunk, count);
        fclose(stream);
    }
    return true;
}

bool record_check_same_picture(const RenderRecord *record, const RenderRecord *expected, Error *error) {
    if (!strings_equal(record->scene_json, expected->scene_json))
        return fail_input(error, "it belongs to another scene, or to other --set values (it is of %s)",
                          record->scene_name);
    if (record->files_digest != expected->files_digest)
        return fail_input(error, "it was made with other maps: a file that the scene uses has changed");
    if (record->width != expected->width || record->height != expected->height)
        return fail_input(error, "it was made with --size %dx%d, not %dx%d", record->width, record->height,
                          expected->width, expected->height);
    if (record->seed != expected->seed)
        return fail_input(error, "it was made with --seed %u, not %u", record->seed, expected->seed);
    if (record->pass != expected->pass)
        return fail_input(error, "it was made with --pass %s, not %s", pass_name(record->pass),
                          pass_name(expected->pass));
    if (record->transparent != expected->transparent)
        return fail_input(error, "it was made %s --transparent", record->transparent ? "with" : "without");
    return true;
}

bool record_check_same_split(const RenderRecord *record, const RenderRecord *expected, Error *error) {
    if (record->shard_count != expected->shard_count)
        return fail_input(error, "it is shard %d/%d, not one of %d", record->shard_index, record->shard_count,
                          expected->shard_count);
    if (record->shared_samples != expected->shared_samples)
        return fail_input(error, "it is a share of --spp %u, not of %u", record->shared_samples,
                          expected->shared_samples);
    return true;
}

void record_add_device(RenderRecord *record, const char *device) {
    if (record->device && strstr(record->device, device))
        return;
    char *devices = record->device ? string_format("%s; %s", record->device, device) : string_copy(device);
    free(record->device);
    record->device = devices;
}
