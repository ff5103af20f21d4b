/* What the test and benchmark programs share. Each is linked to libgmp, and knows nothing of ntt. */

#define _GNU_SOURCE

#include <dlfcn.h>
#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define STRING(name) #name

/* GMP's own function, from a second libgmp in a namespace of its own. No preload reaches that, so
 * the function does not come back into the hooks either. */
#define PLAIN(function) ((__typeof__(&function))plain(STRING(function)))

static inline void check(int holds, const char *condition, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s\n", file, line, condition);
        exit(1);
    }
}

static inline void *plain(const char *symbol) {
    static void *library;
    if (!library) library = dlmopen(LM_ID_NEWLM, "libgmp.so.10", RTLD_NOW);
    CHECK(library != NULL);
    return dlsym(library, symbol);
}

/* A size in KiB from /proc/self/status, such as "VmRSS:". */
static inline long own_kib(const char *field) {
    char line[256];
    long kib = -1;
    FILE *status = fopen("/proc/self/status", "r");
    CHECK(status != NULL);
    while (fgets(line, sizeof line, status)) {
        if (strncmp(line, field, strlen(field)) == 0) kib = atol(line + strlen(field));
    }
    fclose(status);
    CHECK(kib >= 0);
    return kib;
}
