#include "base/file.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *file_read(const char *path, size_t limit_bytes, size_t *size_bytes, Error *error) {
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        error_set(error, STATUS_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
        return NULL;
    }
    struct stat status;
    bool too_large = fstat(fileno(stream), &status) == 0 && (uint64_t)status.st_size > limit_bytes;
    Text text = {0};
    text_append_bytes(&text, "", 0);
    char chunk[65536];
    for (size_t count; !too_large && (count = fread(chunk, 1, sizeof chunk, stream)) > 0;) {
        text_append_bytes(&text, chunk, count);
        too_large = text.length > limit_bytes; // A pipe has no size to ask for.
    }
    const bool unreadable = ferror(stream);
    if (unreadable)
        error_set(error, STATUS_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    else if (too_large)
        error_set(error, STATUS_BAD_INPUT, "%s: larger than the limit of %zu MiB", path, limit_bytes >> 20);
    fclose(stream);
    if (unreadable || too_large) {
        free(text.chars);
        return NULL;
    }
    if (size_bytes)
        *size_bytes = text.length;
    return text.chars;
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

uint64_t file_stamp(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return 0;
    const int64_t facts[] = {status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_size,
                             (int64_t)status.st_ino};
    return hash_bytes(HASH_START, facts, sizeof facts);
}

bool atomic_file_open(AtomicFile *file, const char *path, Error *error) {
    *file = (AtomicFile){0};
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return fail_input(error, "%s: cannot write it: it is %s", path,
                          S_ISDIR(status.st_mode) ? "a folder" : "not an ordinary file");
    char *temporary_path = string_format("%s.%ld.partial", path, (long)getpid());
    FILE *stream = fopen(temporary_path, "w+b");
    if (!stream) {
        error_set(error, STATUS_BAD_INPUT, "%s: cannot write it: %s", path,
                  errno == ENOENT ? "its folder does not exist" : strerror(errno));
        free(temporary_path);
        return false;
    }
    *file = (AtomicFile){.stream = stream, .path = string_copy(path), .temporary_path = temporary_path};
    return true;
}

bool atomic_file_commit(AtomicFile *file, Error *error) {
    const bool done = fflush(file->stream) == 0 && !ferror(file->stream) &&
                      fsync(fileno(file->stream)) == 0 && rename(file->temporary_path, file->path) == 0;
    if (!done)
        error_set(error, STATUS_BAD_INPUT, "%s: cannot write it: %s", file->path, strerror(errno));
    atomic_file_discard(file);
    return done;
}

void atomic_file_discard(AtomicFile *file) {
    if (file->stream) {
        fclose(file->stream);
        unlink(file->temporary_path);
    }
    free(file->path);
    free(file->temporary_path);
    *file = (AtomicFile){0};
}

bool file_check_writable(const char *path, Error *error) {
    AtomicFile file;
    const bool writable = atomic_file_open(&file, path, error);
    atomic_file_discard(&file);
    return writable;
}
