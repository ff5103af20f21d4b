/* Multiplies a polynomial by x modulo x^4 + 1 and 17, with a plan. It is both C and C++. */

#include <ntt.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status) {
    if (status != NTT_OK) {
        fprintf(stderr, "plan: %s\n", ntt_last_error());
        exit(1);
    }
}

int main(void) {
    /* A batch of two polynomials, lowest term first: 1 + 2x + 3x^2 + 4x^3, and x. */
    uint32_t terms[8] = {1, 2, 3, 4, 0, 1, 0, 0};
    ntt_plan_u32 *plan;
    check(ntt_plan_new_u32(&plan, 4, 17, 0, NTT_NEGACYCLIC));

    /* A product does not need its spectra in order, and sorting them takes time. */
    check(ntt_plan_forward_u32(plan, terms, 8, NTT_BIT_REVERSED));
    check(ntt_plan_mul_pointwise_u32(plan, terms, terms + 4, 4));
    check(ntt_plan_inverse_u32(plan, terms, 4, NTT_BIT_REVERSED));
    ntt_plan_free_u32(plan);

    for (int k = 0; k < 4; k++) printf("%lu%c", (unsigned long)terms[k], k < 3 ? ' ' : '\n');
    return 0;
}
