#include "raster/cache.h"

#include "base/memory.h"
#include "base/text.h"

struct CacheEntry {
    char *key;
    FileSet files;
    uint64_t stamp, last_round;
    uint64_t last_good_round; // 0 if no scene that worked has used it.
    Resource resource;
};

void cache_begin_round(Cache *cache, bool prefer_last_good) {
    cache->round++;
    cache->prefer_last_good = prefer_last_good;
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
        if (cache->entries[i].last_round == cache->round) {
            cache->entries[i].last_good_round = cache->round;
            used++;
        }
    if (cache->count <= used + cache->idle_limit)
        return;
    qsort(cache->entries, (size_t)cache->count, sizeof *cache->entries, most_recent_first);
    keep_first(cache, used + cache->idle_limit);
}

bool cache_find(Cache *cache, const char *key, Resource *resource) {
    struct CacheEntry *fresh = NULL, *last_good = NULL;
    for (int i = 0; i < cache->count; i++) {
        struct CacheEntry *entry = &cache->entries[i];
        if (!strings_equal(entry->key, key))
            continue;
        if (entry->last_round == cache->round || entry->stamp == file_set_stamp(&entry->files))
            fresh = entry;
        if (entry->last_good_round > (last_good ? last_good->last_good_round : 0))
            last_good = entry;
    }
    struct CacheEntry *found = cache->prefer_last_good && last_good ? last_good : fresh;
    if (found) {
        found->last_round = cache->round;
        *resource = found->resource;
    }
    return found != NULL;
}

void cache_add(Cache *cache, const char *key, Resource resource, FileSet files, uint64_t stamp) {
    cache->entries = reallocate(cache->entries, (size_t)cache->count + 1, sizeof *cache->entries);
    cache->entries[cache->count++] =
        (struct CacheEntry){string_copy(key), files, stamp, cache->round, 0, resource};
}

void cache_destroy(Cache *cache) {
    keep_first(cache, 0);
    free(cache->entries);
    cache->entries = NULL;
}
