/* Convolutions and plans, against their definitions. */

#include "check.h"

__extension__ typedef unsigned __int128 u128;
__extension__ typedef __int128 i128;

enum { MAX_LEN = 300, LINEAR = -1 };

static uint32_t a32[2 * MAX_LEN], b32[MAX_LEN], out32[2 * MAX_LEN];
static uint64_t a64[2 * MAX_LEN], b64[MAX_LEN], out64[2 * MAX_LEN];

/* Terms of up to 32 bits are the same in both pairs of arrays. */
static void fill(uint64_t mask) {
    for (size_t i = 0; i < COUNT(a64); i++) a32[i] = (uint32_t)(a64[i] = random_word() & mask);
    for (size_t i = 0; i < COUNT(b64); i++) b32[i] = (uint32_t)(b64[i] = random_word() & mask);
}

static uint64_t term(size_t k, size_t a_len, size_t b_len, u128 modulus, int wrap) {
    u128 sum = 0;
    for (size_t i = 0; i < a_len; i++) {
        if (i <= k && k - i < b_len) {
            sum += (u128)a64[i] * b64[k - i] % modulus;
        } else if (wrap != LINEAR) {
            u128 product = (u128)a64[i] * b64[k + b_len - i] % modulus;
            sum += wrap == NTT_CYCLIC ? product : modulus - product;
        }
    }
    return (uint64_t)(sum % modulus);
}

static void test_modular(size_t a_len, size_t b_len) {
    const uint32_t small = 1000000007;
    const uint64_t large = UINT64_MAX - 58;
    size_t len = a_len + b_len - 1;
    fill(UINT32_MAX);
    OK(ntt_convolve_u32(out32, a32, a_len, b32, b_len, small));
    for (size_t k = 0; k < len; k++) CHECK(out32[k] == term(k, a_len, b_len, small, LINEAR));
    for (int wrap = NTT_CYCLIC; wrap <= NTT_NEGACYCLIC; wrap++) {
        OK(ntt_convolve_wrapped_u32(out32, a32, b32, a_len, small, wrap));
        for (size_t k = 0; k < a_len; k++) CHECK(out32[k] == term(k, a_len, a_len, small, wrap));
    }
    fill(UINT64_MAX);
    OK(ntt_convolve_u64(out64, a64, a_len, b64, b_len, large));
    for (size_t k = 0; k < len; k++) CHECK(out64[k] == term(k, a_len, b_len, large, LINEAR));
    OK(ntt_convolve_wrapping(out64, a64, a_len, b64, b_len));
    for (size_t k = 0; k < len; k++) CHECK(out64[k] == term(k, a_len, b_len, (u128)1 << 64, LINEAR));
    for (int wrap = NTT_CYCLIC; wrap <= NTT_NEGACYCLIC; wrap++) {
        OK(ntt_convolve_wrapped_u64(out64, a64, b64, a_len, large, wrap));
        for (size_t k = 0; k < a_len; k++) CHECK(out64[k] == term(k, a_len, a_len, large, wrap));
    }
}

static void test_exact(size_t a_len, size_t b_len) {
    int64_t a[MAX_LEN], b[MAX_LEN];
    for (size_t i = 0; i < MAX_LEN; i++) {
        a[i] = (int64_t)random_word();
        b[i] = (int64_t)random_word() / 1024;
    }
    uint64_t *memory = new_words(2 * (a_len + b_len), RANDOM);
    /* Aligned to 16 bytes, and to only 8. */
    for (size_t offset = 0; offset < 2; offset++) {
        ntt_i128 *out = (ntt_i128 *)(memory + offset);
        OK(ntt_convolve_exact(out, a, a_len, b, b_len));
        for (size_t k = 0; k < a_len + b_len - 1; k++) {
            i128 sum = 0;
            for (size_t i = 0; i < a_len && i <= k; i++) {
                if (k - i < b_len) sum += (i128)a[i] * b[k - i];
            }
            CHECK(out[k].low == (uint64_t)sum && out[k].high == sum >> 64);
        }
    }
    free(memory);
}

/* Whether out64 holds the spectra of the first two runs of len terms in a64. */
static int are_spectra(size_t len, uint64_t prime, uint64_t root, int wrap) {
    u128 point = wrap == NTT_CYCLIC ? 1 : root;
    u128 step = wrap == NTT_CYCLIC ? root : (u128)root * root % prime;
    for (size_t k = 0; k < len; k++, point = point * step % prime) {
        for (size_t start = 0; start <= len; start += len) {
            u128 value = 0;
            for (size_t j = len; j-- > 0;) value = (value * point + a64[start + j]) % prime;
            if (out64[start + k] != value) return 0;
        }
    }
    return 1;
}

#define TEST_PLAN(bits, prime)                                                                   \
    static void test_plan_u##bits(size_t len, int wrap) {                                        \
        ntt_plan_u##bits *plan;                                                                  \
        uint##bits##_t root, other[MAX_LEN];                                                     \
        OK(ntt_plan_new_u##bits(&plan, len, prime, 0, wrap));                                    \
        OK(ntt_plan_root_u##bits(plan, &root));                                                  \
        fill(UINT##bits##_MAX);                                                                  \
        memcpy(out##bits, a##bits, sizeof a##bits);                                              \
        OK(ntt_plan_forward_u##bits(plan, out##bits, 2 * len, NTT_NATURAL));                     \
        for (size_t k = 0; k < 2 * len; k++) out64[k] = out##bits[k];                            \
        CHECK(are_spectra(len, prime, root, wrap));                                              \
        for (int order = NTT_NATURAL; order <= NTT_BIT_REVERSED; order++) {                      \
            memcpy(out##bits, a##bits, sizeof a##bits);                                          \
            memcpy(other, b##bits, sizeof other);                                                \
            OK(ntt_plan_forward_u##bits(plan, out##bits, len, order));                           \
            OK(ntt_plan_forward_u##bits(plan, other, len, order));                               \
            OK(ntt_plan_mul_pointwise_u##bits(plan, out##bits, other, len));                     \
            OK(ntt_plan_inverse_u##bits(plan, out##bits, len, order));                           \
            for (size_t k = 0; k < len; k++) CHECK(out##bits[k] == term(k, len, len, prime, wrap)); \
        }                                                                                        \
        for (int order = NTT_NATURAL; order <= NTT_BIT_REVERSED; order++) {                      \
            uint##bits##_t matrix[2 * MAX_LEN];                                                  \
            for (size_t k = 0; k < 2 * len; k++) matrix[k] = a##bits[k % 2 * len + k / 2];       \
            memcpy(out##bits, a##bits, sizeof a##bits);                                          \
            OK(ntt_plan_forward_u##bits(plan, out##bits, 2 * len, order));                       \
            OK(ntt_plan_forward_columns_u##bits(plan, matrix, 2 * len, order));                  \
            for (size_t k = 0; k < 2 * len; k++) CHECK(matrix[k] == out##bits[k % 2 * len + k / 2]);  \
            OK(ntt_plan_inverse_columns_u##bits(plan, matrix, 2 * len, order));                  \
            for (size_t k = 0; k < len; k++) CHECK(matrix[2 * k] == a##bits[k] % prime);         \
        }                                                                                        \
        ntt_plan_free_u##bits(plan);                                                             \
    }

TEST_PLAN(32, 2013265921)
TEST_PLAN(64, 0xffffffff00000001)

static void test_a_callers_root_and_bit_reversal(void) {
    ntt_plan_u32 *plan;
    uint32_t x[4] = {0, 1, 0, 0};
    OK(ntt_plan_new_u32(&plan, 4, 17, 4, NTT_CYCLIC));
    OK(ntt_plan_forward_u32(plan, x, 4, NTT_BIT_REVERSED));
    CHECK(x[0] == 1 && x[1] == 16 && x[2] == 4 && x[3] == 13);
    ntt_plan_free_u32(plan);
}

int main(void) {
    static const size_t lengths[] = {1, 2, 15, 192, 256};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        for (size_t j = 0; j < COUNT(lengths); j++) {
            test_modular(lengths[i], lengths[j]);
            test_exact(lengths[i], lengths[j]);
        }
        for (int wrap = NTT_CYCLIC; wrap <= NTT_NEGACYCLIC; wrap++) {
            test_plan_u32(lengths[i], wrap);
            test_plan_u64(lengths[i], wrap);
        }
    }
    test_a_callers_root_and_bit_reversal();
    OK(ntt_convolve_u32(NULL, a32, 5, NULL, 0, 7));
    return 0;
}
