/* Inside a process: exhausted and kept memory, threads, cancellation and fork. */

#define _POSIX_C_SOURCE 200809L

#include "check.h"

#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LEN = 1 << 18 };

static uint64_t *ones, *out;

/* A figure of /proc/self/status. */
static unsigned long own(const char *field) {
    char line[256];
    unsigned long value = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status)) {
        if (strncmp(line, field, strlen(field)) == 0) value = strtoul(line + strlen(field), NULL, 10);
    }
    fclose(status);
    return value;
}

/* (B^n - 1)^2 = B^2n - 2 B^n + 1 */
static void check_a_large_square(void) {
    memset(out, 0x55, 2 * LEN * sizeof *out);
    OK(ntt_sqr(out, ones, LEN));
    for (size_t i = 0; i < LEN; i++) {
        CHECK(out[i] == (i == 0) && out[LEN + i] == UINT64_MAX - (i == 0));
    }
}

static void check_exhausted(int status) {
    CHECK(status == NTT_ERROR_OUT_OF_MEMORY && strstr(ntt_last_error(), "out of memory"));
}

/* With no memory at all, or with too little for large work. */
static void test_exhausted_memory(int is_to_the_last_byte) {
    struct rlimit usual, tight;
    ntt_plan_u64 *plan;
    void **hoard = NULL;
    CHECK(getrlimit(RLIMIT_AS, &usual) == 0);
    tight = usual;
    tight.rlim_cur = (own("VmSize:") + 1024) * 1024;
    CHECK(setrlimit(RLIMIT_AS, &tight) == 0);
    for (void **block; is_to_the_last_byte && (block = malloc(sizeof *block)); hoard = block) {
        *block = hoard;
    }

    check_exhausted(ntt_sqr(out, ones, LEN));
    check_exhausted(ntt_div_rem(out, LEN, NULL, 0, ones, LEN, ones, LEN / 2));
    check_exhausted(ntt_sqrt_rem(out, LEN, NULL, 0, ones, LEN));
    check_exhausted(ntt_to_str((char *)out, 16 * LEN, ones, LEN / 2, 10));
    check_exhausted(ntt_convolve_wrapping(out, ones, LEN, ones, LEN));
    check_exhausted(ntt_plan_new_u64(&plan, 65537 * 64, 0xffffffff00000001, 0, NTT_CYCLIC));

    for (void **next; hoard; hoard = next) {
        next = *hoard;
        free(hoard);
    }
    CHECK(setrlimit(RLIMIT_AS, &usual) == 0);
}

static void *multiply_while_cancelled(void *has_returned) {
    CHECK(pthread_cancel(pthread_self()) == 0);
    check_a_large_square();
    *(int *)has_returned = 1;
    pthread_testcancel();
    return NULL;
}

/* No call is a cancellation point, not even the one that starts the pool. */
static void test_cancellation(void) {
    int status, has_returned = 0;
    pid_t child = fork();
    if (child == 0) {
        pthread_t thread;
        void *result;
        alarm(60);
        CHECK(unsetenv("RAYON_NUM_THREADS") == 0);
        CHECK(pthread_create(&thread, NULL, multiply_while_cancelled, &has_returned) == 0);
        CHECK(pthread_join(thread, &result) == 0);
        exit(!(result == PTHREAD_CANCELED && has_returned));
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void test_threads(void) {
    CHECK(ntt_threads() == 0);
    ntt_set_threads(1);
    CHECK(ntt_threads() == 1);
    check_a_large_square();
    CHECK(own("Threads:") == 1);
    ntt_set_threads(0);
    check_a_large_square();
    CHECK(own("Threads:") == 1 + 3);
}

static void test_fork(void) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        alarm(60);
        check_a_large_square();
        exit(0);
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void test_releasing_memory(void) {
    unsigned long before = own("VmRSS:");
    ntt_release_memory();
    CHECK(own("VmRSS:") < before);
    check_a_large_square();
}

static void test_kept_memory(void) {
    unsigned long keeping, keeping_nothing;
    CHECK(ntt_kept_memory() == NTT_KEEP_DEFAULT);
    ntt_set_kept_memory(0);
    CHECK(ntt_kept_memory() == 0);
    check_a_large_square();
    keeping_nothing = own("VmRSS:");
    ntt_release_memory();
    CHECK(own("VmRSS:") + 1024 > keeping_nothing);
    ntt_set_kept_memory(NTT_KEEP_DEFAULT);
    check_a_large_square();
    keeping = own("VmRSS:");
    ntt_set_kept_memory(0);
    CHECK(own("VmRSS:") + 4096 < keeping);
}

int main(void) {
    /* Every large block is then a mapping, so that what is freed shows in the process's size. */
    CHECK(mallopt(M_MMAP_THRESHOLD, 1 << 17));
    CHECK(setenv("RAYON_NUM_THREADS", "3", 1) == 0);
    ones = new_words(LEN, ALL_ONES);
    out = new_words(2 * LEN, RANDOM);
    test_exhausted_memory(1);
    test_exhausted_memory(0);
    test_exhausted_memory(1);
    test_cancellation();
    test_threads();
    test_fork();
    test_releasing_memory();
    test_kept_memory();
    return 0;
}
