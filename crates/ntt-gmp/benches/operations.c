/* How many times faster GMP's operations are under the preload, at the sizes in limbs that the
 * arguments give. The two sides take turns in one process, and each keeps its best round. */

#include "../tests/support.h"

#include <time.h>

enum { ROUNDS = 25, MIN_ROUNDS = 3 };
enum { PRODUCT, SQUARE, DIVISION, QUOTIENT, ROOT, GCD, PRINT, PARSE, OPERATIONS };

static const char *const names[] = {"mul", "sqr", "tdiv_qr", "tdiv_q", "sqrtrem", "gcd", "get_str", "set_str"};

/* Each side has its own results, as the second libgmp has its own malloc. */
static struct side {
    __typeof__(&mpz_mul) mul, tdiv_q, gcd;
    __typeof__(&mpz_tdiv_qr) tdiv_qr;
    __typeof__(&mpz_sqrtrem) sqrtrem;
    __typeof__(&mpz_get_str) get_str;
    __typeof__(&mpz_set_str) set_str;
    mpz_t x, y;
} sides[2];

static mpz_t a, b, twice_as_long;
static char *text;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static double seconds(struct side *side, int operation, long count) {
    double start = now();
    while (count-- > 0) {
        switch (operation) {
        case PRODUCT: side->mul(side->x, a, b); break;
        case SQUARE: side->mul(side->x, a, a); break;
        case DIVISION: side->tdiv_qr(side->x, side->y, twice_as_long, b); break;
        case QUOTIENT: side->tdiv_q(side->x, twice_as_long, b); break;
        case ROOT: side->sqrtrem(side->x, side->y, a); break;
        case GCD: side->gcd(side->x, a, b); break;
        case PRINT: side->get_str(text, 10, a); break;
        case PARSE: side->set_str(side->x, text, 10); break;
        }
    }
    return now() - start;
}

static double speed_up(int operation) {
    double best[2] = {1e9, 1e9}, start = now();
    long count = 1;
    while (seconds(&sides[0], operation, count) < 1e-3) count *= 2;
    for (int round = 0; round < ROUNDS && (round < MIN_ROUNDS || now() < start + 0.5); round++) {
        for (int side = 0; side < 2; side++) {
            double time = seconds(&sides[side], operation, count);
            if (time < best[side]) best[side] = time;
        }
    }
    CHECK(mpz_cmp(sides[0].x, sides[1].x) == 0 && mpz_cmp(sides[0].y, sides[1].y) == 0);
    return best[0] / best[1];
}

#define BIND(name) (sides[0].name = PLAIN(mpz_##name), sides[1].name = mpz_##name)

int main(int argc, char **argv) {
    gmp_randstate_t state;
    gmp_randinit_default(state);
    mpz_inits(a, b, twice_as_long, sides[1].x, sides[1].y, NULL);
    PLAIN(mpz_inits)(sides[0].x, sides[0].y, NULL);
    BIND(mul), BIND(tdiv_q), BIND(tdiv_qr), BIND(sqrtrem), BIND(gcd), BIND(get_str), BIND(set_str);

    printf("%8s", "limbs");
    for (int operation = 0; operation < OPERATIONS; operation++) printf(" %8s", names[operation]);
    for (int arg = 1; arg < argc; arg++) {
        long limbs = atol(argv[arg]);
        CHECK(limbs > 0);
        mpz_urandomb(a, state, 64 * limbs), mpz_urandomb(b, state, 64 * limbs);
        mpz_urandomb(twice_as_long, state, 128 * limbs);
        text = realloc(text, 20 * limbs + 2);
        printf("\n%8ld", limbs);
        for (int operation = 0; operation < OPERATIONS; operation++) printf(" %8.3f", speed_up(operation));
    }
    puts("");
    return 0;
}
