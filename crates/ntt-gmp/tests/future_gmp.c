/* A GMP of a version to come, whose mpn_sqr does something else. With -DCLIENT, a program that
 * calls nothing but that hook, and prints the top limb that it gets. */

#include <stdio.h>

enum { LEN = 5000 };

void __gmpn_sqr(unsigned long *out, const unsigned long *a, long len);

#ifdef CLIENT
int main(void) {
    static unsigned long a[LEN] = {[LEN - 1] = 3UL << 32}, square[2 * LEN];
    __gmpn_sqr(square, a, LEN);
    printf("%lu\n", square[2 * LEN - 1]);
    return 0;
}
#else
const char *const __gmp_version = "7.0.0";
const int __gmp_bits_per_limb = 64;

void __gmpn_sqr(unsigned long *out, const unsigned long *a, long len) {
    (void)a;
    out[2 * len - 1] = 700;
}
#endif
