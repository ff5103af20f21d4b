/* An ordinary program on GMP. It prints a residue of each result, to compare with another run's.
 * Its argument names what else the program does meanwhile. */

#include "support.h"

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static mpz_t a, b;

static void show(const char *name, const mpz_t value) {
    printf("%s %lu\n", name, mpz_fdiv_ui(value, 18446744073709551557UL));
}

static void arithmetic(void) {
    mpz_t x, y, z;
    mpz_inits(x, y, z, NULL);
    mpz_mul(x, a, b), show("product", x);
    mpz_divexact(x, x, b), show("exact quotient", x);
    mpz_set(x, a), mpz_mul(x, x, x), show("square", x);
    mpz_fdiv_qr(y, x, x, b), show("quotient", y), show("remainder", x);
    mpz_tdiv_q(x, a, b), show("quotient alone", x);
    mpz_sqrtrem(x, y, a), show("root", x), show("its remainder", y);
    mpz_root(x, a, 3), show("cube root", x);
    mpz_gcdext(x, y, z, a, b), show("gcd", x), show("cofactor", y);
    mpz_set_ui(x, 65537), mpz_powm(x, a, x, b), show("power", x);
    mpz_fac_ui(x, 100000), show("factorial", x);
    char *text = mpz_get_str(NULL, 10, a);
    printf("%zu digits, from %.20s\n", strlen(text), text);
    mpz_set_str(x, text, 11), show("in radix 11", x);
    free(text), mpz_clears(x, y, z, NULL);
}

static void forking(void) {
    int status;
    arithmetic();
    fflush(stdout);
    if (fork() == 0) arithmetic(), exit(0);
    CHECK(wait(&status) > 0 && status == 0);
}

static void *multiply(void *product) {
    for (int round = 0; round < 5; round++) mpz_mul(product, a, b);
    return NULL;
}

static void threads(void) {
    pthread_t threads[4];
    mpz_t products[COUNT(threads)];
    for (size_t i = 0; i < COUNT(threads); i++) {
        mpz_init(products[i]);
        CHECK(pthread_create(&threads[i], NULL, multiply, products[i]) == 0);
    }
    for (size_t i = 0; i < COUNT(threads); i++) pthread_join(threads[i], NULL), show("product", products[i]);
}

static sigjmp_buf prompt;

static void interrupt(int signal) {
    siglongjmp(prompt, signal);
}

/* As PARI/GP and Sage do on Ctrl-C. The timer fires early in a long product. */
static void interrupts(void) {
    enum { LEN = 1 << 19 };
    static mp_limb_t operand[LEN], square[2 * LEN];
    mpn_random(operand, LEN);
    mpn_sqr(square, operand, LEN);
    signal(SIGALRM, interrupt);
    if (!sigsetjmp(prompt, 1)) {
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 2000}, NULL);
        mpn_sqr(square, operand, LEN);
        for (;;) pause();
    }
    /* No thread may still be at work on the abandoned call. */
    mpn_zero(square, 2 * LEN);
    arithmetic();
    CHECK(mpn_zero_p(square, 2 * LEN));
}

/* An address-space limit that leaves GMP's allocator alone, as it has its memory already. */
enum { ARENA_BYTES = 64 << 20 };
static char *arena;
static size_t arena_used;

static void *from_arena(size_t bytes) {
    arena_used += (bytes + 15) / 16 * 16;
    CHECK(arena_used <= ARENA_BYTES);
    return arena + ARENA_BYTES - arena_used;
}

static void leave(void *block, size_t bytes) {
    (void)block, (void)bytes;
}

static void exhausted_memory(void) {
    mpz_t x, y;
    CHECK((arena = malloc(ARENA_BYTES)) != NULL);
    puts("so that printing has its buffer");
    mp_set_memory_functions(from_arena, NULL, leave);
    mpz_init2(x, 1 << 22), mpz_init2(y, 1 << 22);
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){0, 0}) == 0);
    while (malloc(1)) continue;
    mpz_mul(x, a, b), show("product", x);
    mpz_add_ui(x, x, 5), mpz_tdiv_qr(y, x, x, b), show("quotient", y), show("remainder", x);
}

/* Multiplies two numbers of 8 MiB and frees them. */
static void multiply_and_free(void) {
    mpz_t x, y, z;
    mpz_inits(x, y, z, NULL);
    mpz_setbit(x, 1 << 26), mpz_sub_ui(x, x, 1), mpz_sub_ui(y, x, 2);
    mpz_mul(z, x, y), show("product", z);
    mpz_clears(x, y, z, NULL);
}

/* A process that needs nearly all that its limit allows, once the product is over. */
static void capped(void) {
    mpz_t x;
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){256 << 20, 256 << 20}) == 0);
    multiply_and_free();
    mpz_init(x), mpz_setbit(x, 200ul << 23), show("large", x);
}

/* Prints the MiB of address space that a product leaves behind. */
static void kept(void) {
    long before = own_kib("VmSize:");
    multiply_and_free();
    printf("%ld\n", (own_kib("VmSize:") - before) / 1024);
}

/* The stack cannot grow under that limit either. */
static void grow_stack(void) {
    volatile char stack[1 << 20];
    for (size_t i = 0; i < sizeof stack; i += 4096) stack[i] = 0;
}

int main(int argc, char **argv) {
    gmp_randstate_t state;
    gmp_randinit_default(state);
    mpz_inits(a, b, NULL);
    mpz_urandomb(a, state, 2000000), mpz_rrandomb(b, state, 1000000), mpz_setbit(b, 0);

    const char *mode = argc > 1 ? argv[1] : "";
    if (strcmp(mode, "fork") == 0) forking();
    else if (strcmp(mode, "threads") == 0) threads();
    else if (strcmp(mode, "interrupts") == 0) interrupts();
    else if (strcmp(mode, "memory") == 0) grow_stack(), exhausted_memory();
    else if (strcmp(mode, "capped") == 0) capped();
    else if (strcmp(mode, "kept") == 0) kept();
    else arithmetic();
    return 0;
}
