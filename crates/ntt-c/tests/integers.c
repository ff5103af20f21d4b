/* Integers and their text, against GMP. */

#include "check.h"

#include <gmp.h>

static mpz_t x, y, first, second;

static void set(mpz_t value, const uint64_t *limbs, size_t len) {
    mpz_import(value, len, -1, sizeof *limbs, 0, 0, limbs);
}

/* Frees the limbs. */
static int holds(uint64_t *limbs, size_t len, const mpz_t expected) {
    mpz_t actual;
    mpz_init(actual);
    set(actual, limbs, len);
    int is_equal = mpz_cmp(actual, expected) == 0;
    mpz_clear(actual);
    free(limbs);
    return is_equal;
}

static void test_pair(const uint64_t *a, size_t a_len, const uint64_t *b, size_t b_len) {
    uint64_t *product = new_words(a_len + b_len, RANDOM);
    OK(ntt_mul(product, a, a_len, b, b_len));
    mpz_mul(first, x, y);
    CHECK(holds(product, a_len + b_len, first));
    if (mpz_sgn(y) == 0) return;

    size_t q_len = b[b_len - 1] != 0 && a_len >= b_len ? a_len - b_len + 1 : a_len;
    mpz_tdiv_qr(first, second, x, y);
    uint64_t *q = new_words(q_len, RANDOM), *r = new_words(b_len, RANDOM);
    OK(ntt_div_rem(q, q_len, r, b_len, a, a_len, b, b_len));
    CHECK(holds(q, q_len, first) && holds(r, b_len, second));

    q = new_words(q_len, RANDOM), r = new_words(b_len, RANDOM);
    OK(ntt_div_rem(q, q_len, NULL, 0, a, a_len, b, b_len));
    OK(ntt_div_rem(NULL, 0, r, b_len, a, a_len, b, b_len));
    CHECK(holds(q, q_len, first) && holds(r, b_len, second));
}

static void test_square_and_root(const uint64_t *a, size_t len) {
    uint64_t *square = new_words(2 * len, RANDOM);
    OK(ntt_sqr(square, a, len));
    mpz_mul(first, x, x);
    CHECK(holds(square, 2 * len, first));

    size_t root_len = (len + 1) / 2, rest_len = len / 2 + 1;
    uint64_t *root = new_words(root_len, RANDOM), *rest = new_words(rest_len, RANDOM);
    OK(ntt_sqrt_rem(root, root_len, NULL, 0, a, len));
    mpz_sqrtrem(first, second, x);
    CHECK(holds(root, root_len, first));
    root = new_words(root_len, RANDOM);
    OK(ntt_sqrt_rem(root, root_len, rest, rest_len, a, len));
    CHECK(holds(root, root_len, first) && holds(rest, rest_len, second));
}

static void test_text(const uint64_t *a, size_t len, unsigned radix) {
    size_t size, parsed_len;
    OK(ntt_to_str_size(&size, len, radix));
    char *text = malloc(size), *expected = mpz_get_str(NULL, (int)radix, x);
    OK(ntt_to_str(text, size, a, len, radix));
    CHECK(strcmp(text, expected) == 0);

    OK(ntt_from_str_len(&parsed_len, strlen(text), radix));
    uint64_t *parsed = new_words(parsed_len, RANDOM);
    OK(ntt_from_str(parsed, parsed_len, text, strlen(text), radix));
    CHECK(holds(parsed, parsed_len, x));
    free(text), free(expected);
}

static void test_divisors(const uint64_t *a, size_t a_len, const uint64_t *b, size_t b_len) {
    size_t len = a_len > b_len ? a_len : b_len;
    uint64_t *out = new_words(len, RANDOM);
    OK(ntt_gcd(out, len, a, a_len, b, b_len));
    mpz_gcd(first, x, y);
    CHECK(holds(out, len, first));

    out = new_words(b_len, RANDOM);
    int status = ntt_mod_inverse(out, a, a_len, b, b_len);
    if (mpz_sgn(y) != 0 && mpz_invert(first, x, y)) {
        CHECK(status == NTT_OK && holds(out, b_len, first));
    } else {
        CHECK(status == (mpz_sgn(y) == 0 ? NTT_ERROR_DIVISION_BY_ZERO : NTT_ERROR_NO_INVERSE));
        free(out);
    }
    if (mpz_sgn(y) == 0) return;

    size_t exponent_len = a_len < 2 ? a_len : 2;
    out = new_words(b_len, RANDOM);
    OK(ntt_pow_mod(out, a, a_len, a, exponent_len, b, b_len));
    set(second, a, exponent_len);
    mpz_powm(first, x, second, y);
    CHECK(holds(out, b_len, first));
}

static void test_powers(const uint64_t *a, size_t a_len) {
    for (unsigned exponent = 0; exponent < 6; exponent++) {
        size_t len;
        OK(ntt_pow_len(&len, a, a_len, exponent));
        uint64_t *out = new_words(len, RANDOM);
        mpz_pow_ui(first, x, exponent);
        if (mpz_sgn(first) != 0) {
            CHECK(ntt_pow(out, mpz_size(first) - 1, a, a_len, exponent) == NTT_ERROR_TOO_SMALL);
        }
        OK(ntt_pow(out, len, a, a_len, exponent));
        CHECK(holds(out, len, first));
    }
    size_t len;
    CHECK(ntt_pow_len(&len, a, a_len, UINT64_MAX) == (mpz_cmp_ui(x, 1) > 0 ? NTT_ERROR_LENGTH : NTT_OK));
}

static void test_version_and_back_end(void) {
    char version[40];
    sprintf(version, "%d.%d.%d", NTT_VERSION_MAJOR, NTT_VERSION_MINOR, NTT_VERSION_PATCH);
    CHECK(strcmp(version, NTT_VERSION) == 0 && strcmp(version, ntt_version()) == 0);
    /* The variable is a cap, and these names are in rising order. */
    const char *names = "scalar neon avx2 avx512", *cap = getenv("NTT_BACKEND");
    CHECK(strstr(names, ntt_backend()) != NULL);
    CHECK(cap == NULL || strstr(names, ntt_backend()) <= strstr(names, cap));
}

int main(void) {
    static const size_t lengths[] = {0, 1, 2, 3, 31, 200, 1025, 20000};
    mpz_inits(x, y, first, second, NULL);
    test_version_and_back_end();
    for (int shape = 0; shape < SHAPES; shape++) {
        for (size_t i = 0; i < COUNT(lengths); i++) {
            size_t a_len = lengths[i];
            uint64_t *a = new_words(a_len, shape);
            set(x, a, a_len);
            test_square_and_root(a, a_len);
            test_powers(a, a_len);
            for (unsigned radix = 2; radix <= 36; radix++) {
                if (a_len <= 200 || radix == 10) test_text(a, a_len, radix);
            }
            for (size_t j = 0; j < COUNT(lengths); j++) {
                uint64_t *b = new_words(lengths[j], shape);
                set(y, b, lengths[j]);
                test_pair(a, a_len, b, lengths[j]);
                if (lengths[j] < 2000) test_divisors(a, a_len, b, lengths[j]);
                free(b);
            }
            free(a);
        }
    }
    return 0;
}
