/* Bad arguments: each gives its status, and a message that names the cause. */

#include "check.h"

#define REFUSED(call, status, words) CHECK((call) == NTT_ERROR_##status && strstr(ntt_last_error(), words))

static uint64_t a[4] = {1, 2, 3, 4}, b[4] = {5, 6, 7, 8}, out[16];
static uint32_t a32[4], out32[8];
static int64_t lowest[2] = {INT64_MIN, INT64_MIN};
static ntt_i128 wide[4];
static char text[100];
static size_t size;
static ntt_plan_u64 *plan, *unmade;

static void test_pointers(void) {
    REFUSED(ntt_mul(NULL, a, 4, b, 4), POINTER, "out is a null pointer");
    REFUSED(ntt_mul(out, NULL, 4, b, 4), POINTER, "a is a null pointer");
    REFUSED(ntt_mul(out, a, 4, NULL, 4), POINTER, "b is a null pointer");
    REFUSED(ntt_mul(out, (uint64_t *)((uintptr_t)a + 1), 2, b, 4), POINTER, "a is not aligned");
    REFUSED(ntt_sqr(out, NULL, 1), POINTER, "a is");
    REFUSED(ntt_div_rem(NULL, 4, out, 4, a, 4, b, 4), POINTER, "quotient is");
    REFUSED(ntt_sqrt_rem(out, 4, NULL, 4, a, 4), POINTER, "remainder is");
    REFUSED(ntt_to_str(NULL, 100, a, 4, 10), POINTER, "text is");
    REFUSED(ntt_from_str(out, 4, NULL, 1, 10), POINTER, "text is");
    REFUSED(ntt_to_str_size(NULL, 1, 10), POINTER, "text_size is");
    REFUSED(ntt_from_str_len(NULL, 1, 10), POINTER, "out_len is");
    REFUSED(ntt_convolve_u64(NULL, a, 4, b, 4, 7), POINTER, "out is");
    REFUSED(ntt_convolve_wrapped_u64(out, a, NULL, 4, 7, NTT_CYCLIC), POINTER, "b is");
    REFUSED(ntt_plan_new_u64(NULL, 4, 17, 0, NTT_CYCLIC), POINTER, "plan is");
    REFUSED(ntt_plan_root_u64(plan, NULL), POINTER, "root is");
    REFUSED(ntt_plan_forward_u64(NULL, out, 4, NTT_NATURAL), POINTER, "plan is");
    REFUSED(ntt_plan_inverse_u64(plan, NULL, 4, NTT_NATURAL), POINTER, "data is");
    OK(ntt_mul(NULL, NULL, 0, NULL, 0));
    ntt_plan_free_u32(NULL);
}

static void test_overlaps(void) {
    REFUSED(ntt_mul(out, out + 7, 4, b, 4), OVERLAP, "out overlaps a");
    REFUSED(ntt_mul(out + 3, a, 4, out, 4), OVERLAP, "out overlaps b");
    REFUSED(ntt_sqr(out, out, 4), OVERLAP, "out overlaps a");
    REFUSED(ntt_div_rem(out, 4, out + 3, 4, a, 4, b, 4), OVERLAP, "remainder overlaps quotient");
    REFUSED(ntt_sqrt_rem(a, 2, out, 4, a, 4), OVERLAP, "root overlaps a");
    REFUSED(ntt_to_str((char *)out + 7, 50, out, 1, 10), OVERLAP, "text overlaps a");
    REFUSED(ntt_from_str(out, 1, (char *)out + 7, 1, 10), OVERLAP, "out overlaps text");
    REFUSED(ntt_convolve_u32(out32, out32 + 4, 2, a32, 4, 7), OVERLAP, "out overlaps a");
    REFUSED(ntt_plan_mul_pointwise_u64(plan, out, out, 4), OVERLAP, "a overlaps b");
    OK(ntt_mul(out, out + 8, 4, out + 9, 4));
}

static void test_lengths(void) {
    static const size_t absurd[] = {SIZE_MAX, SIZE_MAX / 2 + 1, SIZE_MAX / 8 + 1, SIZE_MAX >> 27};
    for (size_t i = 0; i < COUNT(absurd); i++) {
        size_t len = absurd[i];
        REFUSED(ntt_mul(out, a, len, b, len), LENGTH, "over the limit");
        REFUSED(ntt_mul(out, a, 1, b, len), LENGTH, "b has length");
        REFUSED(ntt_sqr(out, a, len), LENGTH, "a has length");
        REFUSED(ntt_div_rem(out, len, NULL, 0, a, 4, b, 4), LENGTH, "quotient has length");
        REFUSED(ntt_sqrt_rem(out, 4, NULL, 0, a, len), LENGTH, "a has length");
        REFUSED(ntt_to_str(text, 100, a, len, 10), LENGTH, "a has length");
        REFUSED(ntt_from_str(out, 4, text, len, 10), LENGTH, "text has length");
        REFUSED(ntt_to_str_size(&size, len, 10), LENGTH, "a has length");
        REFUSED(ntt_from_str_len(&size, len, 10), LENGTH, "text has length");
        REFUSED(ntt_convolve_exact(wide, lowest, len, lowest, 2), LENGTH, "a has length");
        REFUSED(ntt_plan_new_u64(&unmade, len, 17, 0, NTT_CYCLIC), LENGTH, "over the limit");
        REFUSED(ntt_plan_forward_u64(plan, out, len, NTT_NATURAL), LENGTH, "data has length");
    }
    REFUSED(ntt_plan_new_u64(&unmade, 0, 17, 0, NTT_CYCLIC), LENGTH, "length 0");
    REFUSED(ntt_plan_forward_u64(plan, out, 6, NTT_NATURAL), LENGTH, "not a multiple");
    REFUSED(ntt_plan_mul_pointwise_u64(plan, out, b, 3), LENGTH, "must have length 4");
}

static void test_results_that_do_not_fit(void) {
    REFUSED(ntt_div_rem(out, 2, NULL, 0, a, 4, b, 1), TOO_SMALL, "the result needs 3");
    REFUSED(ntt_sqrt_rem(out, 1, NULL, 0, a, 4), TOO_SMALL, "root has length 1");
    REFUSED(ntt_to_str(text, 1, a, 1, 10), TOO_SMALL, "the result needs 2");
    OK(ntt_to_str(text, 2, a, 1, 10));
    REFUSED(ntt_from_str(out, 1, "18446744073709551616", 20, 10), TOO_SMALL, "needs 2");
    OK(ntt_from_str(out, 1, "18446744073709551615", 20, 10));
    REFUSED(ntt_convolve_exact(wide, lowest, 2, lowest, 2), TOO_SMALL, "term 1");
}

static void test_values(void) {
    const uint64_t zero[2] = {0, 0};
    REFUSED(ntt_div_rem(out, 4, NULL, 0, a, 4, zero, 2), DIVISION_BY_ZERO, "zero");
    REFUSED(ntt_div_rem(out, 4, NULL, 0, a, 4, NULL, 0), DIVISION_BY_ZERO, "zero");
    REFUSED(ntt_convolve_u64(out, a, 4, b, 4, 0), DIVISION_BY_ZERO, "modulus is 0");
    REFUSED(ntt_to_str(text, 100, a, 4, 37), ARGUMENT, "radix 37");
    REFUSED(ntt_to_str_size(&size, 1, 1), ARGUMENT, "radix 1");
    REFUSED(ntt_from_str(out, 4, "", 0, 10), ARGUMENT, "no digits");
    REFUSED(ntt_from_str(out, 4, "12x", 3, 10), ARGUMENT, "'x' at byte 2");
    REFUSED(ntt_from_str(out, 4, "12", 3, 10), ARGUMENT, "at byte 2 is not a digit");
    REFUSED(ntt_from_str(out, 4, "1\xff", 2, 10), ARGUMENT, "0xff at byte 1");
    REFUSED(ntt_convolve_wrapped_u64(out, a, b, 4, 7, 2), ARGUMENT, "wrap is 2");
    REFUSED(ntt_plan_forward_u64(plan, out, 4, -1), ARGUMENT, "order is -1");
    REFUSED(ntt_plan_new_u64(&unmade, 4, 17, 16, NTT_CYCLIC), ARGUMENT, "16 is not a primitive");
    unmade = plan;
    REFUSED(ntt_plan_new_u64(&unmade, 4, 21, 0, NTT_CYCLIC), ARGUMENT, "21 is not prime");
    CHECK(unmade == NULL);
}

int main(void) {
    CHECK(strcmp(ntt_last_error(), "") == 0);
    OK(ntt_plan_new_u64(&plan, 4, 17, 0, NTT_CYCLIC));
    test_pointers();
    test_overlaps();
    test_lengths();
    test_results_that_do_not_fit();
    test_values();
    ntt_plan_free_u64(plan);
    return 0;
}
