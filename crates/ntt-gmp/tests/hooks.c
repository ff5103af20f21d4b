/* Each hook against GMP's own routine, limb for limb. Both start from the same noise, so a limb
 * that only one of them writes is a difference too. */

#include "support.h"

/* Internal to GMP, and so not in its header. */
void __gmpn_nussbaumer_mul(mp_ptr, mp_srcptr, mp_size_t, mp_srcptr, mp_size_t);
void __gmpn_mulmod_bnm1(mp_ptr, mp_size_t, mp_srcptr, mp_size_t, mp_srcptr, mp_size_t, mp_ptr);
void __gmpn_sqrmod_bnm1(mp_ptr, mp_size_t, mp_srcptr, mp_size_t, mp_ptr);
mp_size_t __gmpn_mulmod_bnm1_next_size(mp_size_t);

enum { MAX_LEN = 20000, ROOM = 4 * MAX_LEN + 1000, MARGIN = 8 };
enum shape { RANDOM, ALL_ONES, SPARSE, RUNS, TOP_LIMB_ONLY, LOW_HALF_ONLY, ZERO, SHAPES };

static mp_limb_t a[ROOM], b[ROOM], scratch[ROOM];
/* The outputs of the hook, and of GMP's own routine. */
static struct outputs {
    mp_limb_t first[ROOM], second[ROOM], returned;
    unsigned char digits[64 * MAX_LEN];
} ours, theirs, *out;

/* Runs the statement with f and out standing for each side in turn, and compares len limbs. */
#define COMPARE(function, len, ...)                                            \
    do {                                                                       \
        size_t bytes = ((len) + MARGIN) * sizeof(mp_limb_t);                   \
        for (int side = 0; side < 2; side++) {                                 \
            __typeof__(&function) f = side ? PLAIN(function) : function;       \
            out = side ? &theirs : &ours;                                      \
            memset(out->first, 0x5a, bytes), memset(out->second, 0xa5, bytes); \
            out->returned = 0;                                                 \
            __VA_ARGS__;                                                       \
        }                                                                      \
        CHECK(ours.returned == theirs.returned);                               \
        CHECK(memcmp(ours.first, theirs.first, bytes) == 0);                   \
        CHECK(memcmp(ours.second, theirs.second, bytes) == 0);                 \
    } while (0)

static void fill(mp_ptr limbs, mp_size_t len, int shape) {
    (shape == RUNS ? mpn_random2 : mpn_random)(limbs, len);
    for (mp_size_t i = 0; i < len; i++) {
        if (shape == ALL_ONES) limbs[i] = GMP_NUMB_MAX;
        if (shape == SPARSE && limbs[i] % 32 != 0 && i < len - 1) limbs[i] = 0;
        if (shape == TOP_LIMB_ONLY) limbs[i] = i == len - 1;
        if (shape == ZERO || (shape == LOW_HALF_ONLY && i > len / 2)) limbs[i] = 0;
    }
}

static void test_wrapped(mp_size_t n, mp_size_t an, mp_size_t bn) {
    if (an > n || an + bn <= n / 2) return;
    COMPARE(__gmpn_mulmod_bnm1, n, f(out->first, n, a, an, b, bn, scratch));
    COMPARE(__gmpn_mulmod_bnm1, n, f(out->first, n, a, an, a, bn, scratch));
    if (an == bn) COMPARE(__gmpn_sqrmod_bnm1, n, f(out->first, n, a, an, scratch));
}

static void test_products(mp_size_t an, mp_size_t bn) {
    COMPARE(mpn_mul, an + bn, out->returned = f(out->first, a, an, b, bn));
    COMPARE(mpn_mul, an + bn, out->returned = f(out->first, a, an, a, bn));
    COMPARE(__gmpn_nussbaumer_mul, an + bn, f(out->first, a, an, b, bn));
    if (an == bn) {
        COMPARE(mpn_mul_n, 2 * an, f(out->first, a, b, an));
        COMPARE(mpn_mul_n, 2 * an, f(out->first, a, a, an));
        COMPARE(mpn_mul_n, 2 * an, f(out->first, a, a + 1, an));
        COMPARE(mpn_sqr, 2 * an, f(out->first, a, an));
        COMPARE(__gmpn_nussbaumer_mul, 2 * an, f(out->first, a, an, a, an));
    }
    test_wrapped(an, an, bn);
    test_wrapped(__gmpn_mulmod_bnm1_next_size(an + 1), an, bn);
    for (mp_size_t n = an + bn - 1; n <= an + bn + 1; n++) test_wrapped(n, an, bn);
}

/* (B^n - 1) / 3 times a multiple of 3 is a multiple of the modulus, though neither operand is. */
static void test_a_wrapped_zero(mp_size_t n) {
    memset(a, 0x55, n * sizeof *a);
    fill(b, n, ZERO);
    b[n - 1] = 3;
    test_wrapped(n, n, n);
    __gmpn_mulmod_bnm1(ours.first, n, a, n, b, n, scratch);
    CHECK(mpn_popcount(ours.first, n) == 64 * (mp_bitcnt_t)n);
}

static void test_division(mp_size_t an, mp_size_t bn) {
    if (b[bn - 1] == 0) return;
    COMPARE(mpn_tdiv_qr, an, f(out->first, out->second, 0, a, an, b, bn));
    /* The dividend may also be the remainder. GMP spoils the rest of it. */
    COMPARE(mpn_tdiv_qr, an, mpn_copyi(scratch, a, an), f(out->first, scratch, 0, scratch, an, b, bn),
            mpn_copyi(out->second, scratch, bn));
    COMPARE(mpn_tdiv_qr, an, f(out->first, out->second, 0, b, bn, b, bn));
}

static void test_root(mp_size_t n) {
    if (a[n - 1] == 0) return;
    COMPARE(mpn_sqrtrem, n, out->returned = f(out->first, NULL, a, n) != 0);
    /* Above the remainder, GMP leaves what it likes. */
    for (int is_in_place = 0; is_in_place < 2; is_in_place++) {
        COMPARE(mpn_sqrtrem, n, mpn_copyi(scratch, a, n),
                out->returned = f(out->first, scratch, is_in_place ? scratch : a, n),
                mpn_copyi(out->second, scratch, out->returned));
    }
}

/* GMP destroys its operands, and may leave anything above its results, so both go through copies. */
static void test_gcd(mp_size_t an, mp_size_t bn) {
    static mp_limb_t x[ROOM], y[ROOM], gcd[ROOM];
    mp_size_t len;
    if (a[an - 1] == 0 || b[bn - 1] == 0 || an > 5000) return;
    COMPARE(mpn_gcdext, an + 1, mpn_copyi(x, a, an), mpn_copyi(y, b, bn),
            out->returned = f(gcd, scratch, &len, x, an, y, bn), mpn_copyi(out->first, gcd, out->returned),
            out->second[0] = len, mpn_copyi(out->second + 1, scratch, labs(len)));
    /* One operand must be odd, and the second may also be the result. */
    if (an == bn && mpn_cmp(a, b, an) < 0) return;
    COMPARE(mpn_gcd, an, mpn_copyi(x, a, an), mpn_copyi(y, b, bn), x[0] |= 1,
            out->returned = f(y, x, an, y, bn), mpn_copyi(out->first, y, out->returned));
}

static void test_text(mp_size_t n, int radix) {
    if (a[n - 1] == 0) return;
    COMPARE(mpn_get_str, 0, mpn_copyi(scratch, a, n), out->returned = f(out->digits, radix, scratch, n));
    CHECK(memcmp(ours.digits, theirs.digits, ours.returned) == 0);
}

/* Multiples and squares, and the numbers just below them. */
static void test_exact_cases(mp_size_t n) {
    for (mp_limb_t less = 0; less < 2; less++) {
        PLAIN(mpn_sqr)(a, b, n);
        mpn_sub_1(a, a, 2 * n, less);
        test_division(2 * n, n);
        test_root(2 * n - (a[2 * n - 1] == 0));
        test_gcd(2 * n - (a[2 * n - 1] == 0), n);
    }
    /* With c = b, the pairs (k c, j c) have the smallest cofactors, where the conventions matter. */
    static mp_limb_t c[MAX_LEN];
    mpn_copyi(c, b, n);
    for (mp_limb_t pair = 0; pair < 25 && n < 2000; pair++) {
        a[n] = mpn_mul_1(a, c, n, 1 + pair / 5), b[n] = mpn_mul_1(b, c, n, 1 + pair % 5);
        if (a[n] != 0 || b[n] == 0) test_gcd(n + (a[n] != 0), n + (b[n] != 0));
    }
}

int main(int argc, char **argv) {
    static const mp_size_t lengths[] = {1, 2, 3, 8, 19, 33, 64, 181, 512, 1025, 4096, 9001, MAX_LEN};
    static const int radices[] = {2, 3, 7, 16, 36, 37, 62, 255};
    mp_size_t max_len = argc > 1 ? atol(argv[1]) : MAX_LEN;
    for (size_t i = 0; i < COUNT(lengths) && lengths[i] <= max_len; i++) {
        mp_size_t an = lengths[i];
        for (int shape = 0; shape < SHAPES; shape++) {
            /* Long operands meet every third length, a different third for each shape. */
            for (size_t j = 0; j <= i; j++) {
                if (an > 2000 && j < i && (j + shape) % 3 != 0) continue;
                fill(a, an, shape), fill(b, lengths[j], j % 2 ? shape : rand() % SHAPES);
                test_products(an, lengths[j]);
                test_division(an, lengths[j]);
                test_gcd(an, lengths[j]);
            }
            test_root(an);
            test_text(an, 10);
            for (size_t k = 0; k < COUNT(radices) && an < 2000; k++) test_text(an, radices[k]);
            fill(b, an, shape);
            if (b[an - 1] != 0) test_exact_cases(an);
        }
        test_a_wrapped_zero(an);
    }
    return 0;
}
