/* Prints a convolution modulo a prime, and one over the integers. It is both C and C++. */

#include <ntt.h>
#include <stdio.h>

int main(void) {
    const uint32_t a[3] = {1, 2, 3}, b[2] = {4, 998244352};
    const int64_t x[2] = {1, -2}, y[2] = {3, 4};
    uint32_t residues[3 + 2 - 1];
    ntt_i128 terms[2 + 2 - 1];

    if (ntt_convolve_u32(residues, a, 3, b, 2, 998244353) || ntt_convolve_exact(terms, x, 2, y, 2)) {
        fprintf(stderr, "convolve: %s\n", ntt_last_error());
        return 1;
    }
    for (int k = 0; k < 4; k++) printf("%lu ", (unsigned long)residues[k]);
    /* These terms are so small that their low halves hold them. */
    for (int k = 0; k < 3; k++) printf("%lld%c", (long long)terms[k].low, k < 2 ? ' ' : '\n');
    return 0;
}
