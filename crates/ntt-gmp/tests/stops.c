/* Hosts that stop GMP in mid-call, thousands of times, and then go on. The first argument names the
 * kind of stop, and the second the operands' limbs. A host exits with 0 if every result was right
 * and its memory stayed bounded. */

#include "support.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>
#include <ucontext.h>
#include <unistd.h>

enum { STOPS = 2000, MAX_LEN = 1 << 13, STACK_BYTES = 1 << 20 };

/* Operands and results are static, so the host itself allocates nothing while it can be stopped. */
static struct results {
    mp_limb_t product[3 * MAX_LEN], quotient[MAX_LEN + 1], remainder[MAX_LEN], root[MAX_LEN];
} expected, found, found_in_handler;
static mp_limb_t a[2 * MAX_LEN], b[MAX_LEN];
static mp_size_t len;
static long round_micros;

/* GMP's own routines take temporaries from here when they do a call. Like PARI's allocator, it holds
 * stops back; unlike that, it then forgets them, and the timer fires again. */
static _Thread_local volatile sig_atomic_t is_allocating;
/* What GMP has taken and not given back, which includes all that its own stopped calls lost. */
static _Atomic size_t gmps_bytes;

static void *allocate(size_t bytes) {
    int kind;
    is_allocating = 1, pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &kind);
    void *block = malloc(bytes);
    gmps_bytes += bytes;
    pthread_setcanceltype(kind, NULL), is_allocating = 0;
    return block;
}

static void release(void *block, size_t bytes) {
    int kind;
    is_allocating = 1, pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &kind);
    free(block);
    gmps_bytes -= bytes;
    pthread_setcanceltype(kind, NULL), is_allocating = 0;
}

static void compute(struct results *out) {
    mpn_mul(out->product, a, 2 * len, b, len);
    mpn_tdiv_qr(out->quotient, out->remainder, 0, a, 2 * len, b, len);
    mpn_sqrtrem(out->root, NULL, a, 2 * len);
}

static void compute_and_check(struct results *out) {
    memset(out, 0, sizeof *out);
    compute(out);
    CHECK(memcmp(out, &expected, sizeof expected) == 0);
}

/* Computes with a random amount of stack in use, so that calls are left at many depths. */
static void compute_at_some_depth(struct results *out, unsigned seed) {
    volatile char padding[1 + seed % 4 * 30000];
    padding[0] = 0;
    compute(out);
    (void)padding[0];
}

/* SIGALRM comes at a random moment of one round of computing, and then again until it is disarmed. */
static void arm(void) {
    struct timeval delay = {0, 1 + random() % round_micros};
    setitimer(ITIMER_REAL, &(struct itimerval){.it_value = delay, .it_interval = {0, 20000}}, NULL);
}

static void disarm(void) {
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
}

static void handle(void (*handler)(int), int flags) {
    CHECK(sigaction(SIGALRM, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL) == 0);
}

static pthread_t main_thread;
static sigjmp_buf prompt;
static volatile sig_atomic_t is_stoppable;

static void jump(int signal) {
    CHECK(pthread_equal(pthread_self(), main_thread));
    if (!is_stoppable || is_allocating) return;
    is_stoppable = 0;
    siglongjmp(prompt, signal);
}

static void compute_for_ever(void) {
    unsigned seed = random();
    arm();
    is_stoppable = 1;
    for (;;) compute_at_some_depth(&found, seed);
}

/* As PARI/GP and Sage do on Ctrl-C. */
static void jumps(void) {
    handle(jump, 0);
    for (volatile int stop = 0; stop < STOPS; stop++) {
        if (!sigsetjmp(prompt, 1)) compute_for_ever();
        disarm();
        if (stop % 16 == 0) compute_and_check(&found);
    }
}

static void *sleep_for_ever(void *unused) {
    for (;;) pause();
    return unused;
}

/* A thread that would get the signal if the main one blocked it. */
static void jumps_beside_a_thread(void) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, sleep_for_ever, NULL) == 0);
    jumps();
}

/* Each call is left on a stack that is then unmapped. */
static void jumps_out_of_coroutines(void) {
    static ucontext_t coroutine;
    handle(jump, 0);
    for (volatile int stop = 0; stop < STOPS; stop++) {
        CHECK(getcontext(&coroutine) == 0);
        coroutine.uc_stack.ss_size = STACK_BYTES;
        coroutine.uc_stack.ss_sp = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        makecontext(&coroutine, compute_for_ever, 0);
        if (!sigsetjmp(prompt, 1)) setcontext(&coroutine);
        disarm();
        CHECK(munmap(coroutine.uc_stack.ss_sp, STACK_BYTES) == 0);
        if (stop % 16 == 0) compute_and_check(&found);
    }
}

static volatile sig_atomic_t breaks;

static void compute_in_handler(int signal) {
    (void)signal;
    if (is_allocating) return;
    disarm();
    compute_and_check(&found_in_handler);
    breaks++;
}

/* As in gp's break loop: the handler computes, and then the interrupted call goes on. Every other time,
 * the handler's stack lies above that call's. */
static void breaks_and_resumes(void) {
    char signal_stack[STACK_BYTES];
    CHECK(sigaltstack(&(stack_t){.ss_sp = signal_stack, .ss_size = STACK_BYTES}, NULL) == 0);
    for (int stop = 0; stop < STOPS / 4; stop++) {
        handle(compute_in_handler, stop % 2 ? SA_ONSTACK : 0);
        arm();
        while (breaks == stop) compute_and_check(&found);
    }
    CHECK(sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL) == 0);
}

static void *compute_until_cancelled(void *out) {
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    for (;;) compute(out);
    return NULL;
}

/* As PARI/GP does to its workers. */
static void cancellations(void) {
    for (int stop = 0; stop < STOPS / 2; stop++) {
        pthread_t workers[2];
        void *result;
        CHECK(pthread_create(&workers[0], NULL, compute_until_cancelled, &found) == 0);
        CHECK(pthread_create(&workers[1], NULL, compute_until_cancelled, &found_in_handler) == 0);
        usleep(random() % round_micros);
        for (int i = 0; i < 2; i++) CHECK(pthread_cancel(workers[i]) == 0);
        for (int i = 0; i < 2; i++) CHECK(pthread_join(workers[i], &result) == 0 && result == PTHREAD_CANCELED);
    }
}

static long micros(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000 + time.tv_nsec / 1000;
}

int main(int argc, char **argv) {
    static const struct { const char *name; void (*run)(void); } hosts[] = {
        {"jumps", jumps},
        {"jumps-beside-a-thread", jumps_beside_a_thread},
        {"coroutines", jumps_out_of_coroutines},
        {"breaks", breaks_and_resumes},
        {"cancellations", cancellations},
    };
    size_t host = 0;
    CHECK(argc == 3 && (len = atol(argv[2])) > 0 && len <= MAX_LEN);
    while (strcmp(hosts[host].name, argv[1]) != 0) CHECK(++host < COUNT(hosts));

    main_thread = pthread_self();
    mpn_random(a, 2 * len), mpn_random(b, len);
    PLAIN(mpn_mul)(expected.product, a, 2 * len, b, len);
    PLAIN(mpn_tdiv_qr)(expected.quotient, expected.remainder, 0, a, 2 * len, b, len);
    PLAIN(mpn_sqrtrem)(expected.root, NULL, a, 2 * len);
    mp_set_memory_functions(allocate, NULL, release);
    compute_and_check(&found);
    long start = micros();
    compute_and_check(&found);
    round_micros = micros() - start + 1;
    if (round_micros > 10000) round_micros = 10000;

    hosts[host].run();
    compute_and_check(&found);
    /* A stop that lost its call's memory would lose hundreds of kilobytes. */
    CHECK((size_t)own_kib("VmRSS:") < 40000 + gmps_bytes / 1024);

    /* The only call to this hook: the report then shows that calls are still taken. */
    mpn_sqr(found.product, b, len);
    return 0;
}
