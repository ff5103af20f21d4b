// Preloaded into a rank, this makes it a careless NFS client of its own for the product's draft.
//
// It writes back whole pages, with zeros where another rank's bytes belong, even under O_DSYNC. Its
// reads are served from what it wrote, unless they are direct. With NFS_SPOILS set, the server also
// stores one wrong byte.

#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PAGE = 1 << 16, MAX_FILES = 1 << 10 };

static enum { OTHER, CACHED, DIRECT } kinds[MAX_FILES];
static struct { char *bytes; off_t start, end; } cache;

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = va_arg(rest, mode_t);
    va_end(rest);
    int file = syscall(SYS_openat, AT_FDCWD, path, flags & ~O_DIRECT, mode);
    if (file >= 0 && file < MAX_FILES)
        kinds[file] = !strstr(path, "/.bigmul-") ? OTHER : flags & O_DIRECT ? DIRECT : CACHED;
    return file;
}

int close(int file) {
    if (file >= 0 && file < MAX_FILES) kinds[file] = OTHER;
    return syscall(SYS_close, file);
}

ssize_t pwrite64(int file, const void *bytes, size_t len, off64_t position) {
    if (file >= MAX_FILES || kinds[file] != CACHED)
        return syscall(SYS_pwrite64, file, bytes, len, position);
    struct stat found;
    fstat(file, &found);
    off_t end = position + len;
    cache.start = position / PAGE * PAGE;
    cache.end = MAX(end, MIN(found.st_size, roundup(end, PAGE)));
    cache.bytes = calloc(cache.end - cache.start, 1);
    memcpy(cache.bytes + (position - cache.start), bytes, len);
    syscall(SYS_pwrite64, file, cache.bytes, cache.end - cache.start, cache.start);
    if (getenv("NFS_SPOILS")) syscall(SYS_pwrite64, file, &(char){~cache.bytes[0]}, 1, cache.start);
    return len;
}

ssize_t pread64(int file, void *bytes, size_t len, off64_t position) {
    if (file >= MAX_FILES || kinds[file] != CACHED || position < cache.start || position >= cache.end)
        return syscall(SYS_pread64, file, bytes, len, position);
    len = MIN(len, (size_t)(cache.end - position));
    memcpy(bytes, cache.bytes + (position - cache.start), len);
    return len;
}
