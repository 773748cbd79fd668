#include "raster/cache.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/text.h"

struct CacheEntry {
    char *key;
    FileSet files;
    uint64_t stamp, last_round;
    Resource resource;
};

void file_set_add(FileSet *files, const char *path) {
    for (int i = 0; i < files->count; i++)
        if (strings_equal(files->paths[i], path))
            return;
    files->paths = reallocate(files->paths, (size_t)files->count + 1, sizeof *files->paths);
    files->paths[files->count++] = string_copy(path);
}

uint64_t file_set_stamp(const FileSet *files) {
    uint64_t hash = HASH_START;
    for (int i = 0; i < files->count; i++) {
        const uint64_t stamp = file_stamp(files->paths[i]);
        hash = hash_bytes(hash, &stamp, sizeof stamp);
    }
    return hash;
}

void file_set_destroy(FileSet *files) {
    for (int i = 0; i < files->count; i++)
        free(files->paths[i]);
    free(files->paths);
    *files = (FileSet){0};
}

void cache_begin_round(Cache *cache) {
    cache->round++;
}

static int most_recent_first(const void *a, const void *b) {
    const struct CacheEntry *first = a, *second = b;
    return (first->last_round < second->last_round) - (first->last_round > second->last_round);
}

static void keep_first(Cache *cache, int count) {
    while (cache->count > count) {
        struct CacheEntry *entry = &cache->entries[--cache->count];
        cache->release(&entry->resource);
        file_set_destroy(&entry->files);
        free(entry->key);
    }
}

void cache_trim(Cache *cache) {
    int used = 0;
    for (int i = 0; i < cache->count; i++)
        used += cache->entries[i].last_round == cache->round;
    if (cache->count <= used + cache->idle_limit)
        return;
    qsort(cache->entries, (size_t)cache->count, sizeof *cache->entries, most_recent_first);
    keep_first(cache, used + cache->idle_limit);
}

bool cache_find(Cache *cache, const char *key, Resource *resource) {
    for (int i = 0; i < cache->count; i++) {
        struct CacheEntry *entry = &cache->entries[i];
        if (strings_equal(entry->key, key) &&
            (entry->last_round == cache->round || entry->stamp == file_set_stamp(&entry->files))) {
            entry->last_round = cache->round;
            *resource = entry->resource;
            return true;
        }
    }
    return false;
}

void cache_add(Cache *cache, const char *key, Resource resource, FileSet files, uint64_t stamp) {
    cache->entries = reallocate(cache->entries, (size_t)cache->count + 1, sizeof *cache->entries);
    cache->entries[cache->count++] =
        (struct CacheEntry){string_copy(key), files, stamp, cache->round, resource};
}

void cache_destroy(Cache *cache) {
    keep_first(cache, 0);
    free(cache->entries);
    cache->entries = NULL;
}
