// GL objects kept from one scene to the next, for as long as the files they were made from are unchanged.
#pragma once

#include "base/file_set.h"
#include "gpu/context.h"

#include <stdint.h>

// A texture or a program; or a mesh's vertex array, with its buffers.
typedef struct {
    GLuint name, buffers[2];
    int index_count;
} Resource;

typedef struct {
    void (*release)(Resource *resource);
    int idle_limit; // How many resources that the scene no longer uses are kept in case it does again.
    struct CacheEntry *entries;
    int count;
    uint64_t round;
    bool prefer_last_good;
} Cache;

// Starts collecting what the next scene uses. Nothing is released until cache_trim(), so the last scene
// survives a next one that fails. `prefer_last_good` finds what last worked, even if its files have changed.
void cache_begin_round(Cache *cache, bool prefer_last_good);

// Ends a round whose scene worked.
void cache_trim(Cache *cache);

bool cache_find(Cache *cache, const char *key, Resource *resource);

// Takes over `files`. `stamp` is theirs from before they were read, so that a save in between is noticed.
void cache_add(Cache *cache, const char *key, Resource resource, FileSet files, uint64_t stamp);

void cache_destroy(Cache *cache);
