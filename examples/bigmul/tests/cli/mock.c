// Preloaded into bigmul, this stands in for file systems and limits that a test cannot set up.
//
//   MOCK_FAIL=flock,fsync   those calls fail, with the error number in MOCK_ERRNO
//   MOCK_PROC=DIR           DIR/cgroup and DIR/mountinfo replace those of /proc/self

#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool fails(const char *call) {
    const char *calls = getenv("MOCK_FAIL");
    if (!calls || !strstr(calls, call)) return false;
    errno = atoi(getenv("MOCK_ERRNO"));
    return true;
}

int flock(int file, int how) { return fails("flock") ? -1 : syscall(SYS_flock, file, how); }
int fsync(int file) { return fails("fsync") ? -1 : syscall(SYS_fsync, file); }
int fdatasync(int file) { return fails("fsync") ? -1 : syscall(SYS_fdatasync, file); }
int fchmod(int file, mode_t mode) { return fails("fchmod") ? -1 : syscall(SYS_fchmod, file, mode); }

// As on NFS, only a file that was written to has an error to report.
int close(int file) {
    bool is_written = (fcntl(file, F_GETFL) & O_ACCMODE) == O_WRONLY;
    int result = syscall(SYS_close, file);
    return is_written && fails("close") ? -1 : result;
}

int open64(const char *path, int flags, ...) {
    va_list rest;
    va_start(rest, flags);
    mode_t mode = va_arg(rest, mode_t);
    va_end(rest);

    char mocked[PATH_MAX];
    const char *folder = getenv("MOCK_PROC");
    if (folder && (!strcmp(path, "/proc/self/cgroup") || !strcmp(path, "/proc/self/mountinfo"))) {
        snprintf(mocked, sizeof mocked, "%s%s", folder, strrchr(path, '/'));
        path = mocked;
    }
    return syscall(SYS_openat, AT_FDCWD, path, flags | O_LARGEFILE, mode);
}
