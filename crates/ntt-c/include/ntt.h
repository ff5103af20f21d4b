/* ntt: exact big-integer arithmetic, convolutions and number-theoretic transforms.
 * For C99 and C++11 or later. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * - A function that returns int returns NTT_OK, which is 0, or another ntt_status. After a failure
 *   ntt_last_error() says why, and the outputs hold unspecified values.
 * - The caller owns every buffer. Lengths count items, not bytes, and are at most 2^36 (2^27 on a
 *   32-bit target). A buffer of length 0 may be NULL.
 * - Inputs may overlap each other. An output may overlap nothing.
 * - Any function may be called from any thread, and in a child after fork.
 * - Nothing here is constant-time. */

#ifndef NTT_H
#define NTT_H

#include <stddef.h>
#include <stdint.h>

/* The version of this header. ntt_version() has that of the library. */
#define NTT_VERSION_MAJOR 0
#define NTT_VERSION_MINOR 1
#define NTT_VERSION_PATCH 0
#define NTT_VERSION "0.1.0"

#ifdef __cplusplus
extern "C" {
#endif

/* Later versions may add to these. */
enum ntt_status {
    NTT_OK = 0,
    NTT_ERROR_POINTER = 1,          /* null or misaligned */
    NTT_ERROR_OVERLAP = 2,          /* an output shares memory with another buffer */
    NTT_ERROR_LENGTH = 3,           /* over the limit, or unfit for the plan */
    NTT_ERROR_TOO_SMALL = 4,        /* the result does not fit its output */
    NTT_ERROR_OUT_OF_MEMORY = 5,    /* the library stays fit for use */
    NTT_ERROR_DIVISION_BY_ZERO = 6, /* a divisor or a modulus is 0 */
    NTT_ERROR_ARGUMENT = 7,         /* an unfit radix, digit, prime, root, option or NTT_BACKEND */
    NTT_ERROR_INTERNAL = 8,         /* a bug in the library */
    NTT_ERROR_NO_INVERSE = 9        /* a number and its modulus have a common factor */
};

/* The message of this thread's latest failure, or "". Never NULL. The thread's next failure
 * overwrites it, and a success leaves it alone. */
const char *ntt_last_error(void);

/* The library's version, as "MAJOR.MINOR.PATCH". */
const char *ntt_version(void);

/* The instruction set in use: "avx512", "avx2", "neon" or "scalar". The environment variable
 * NTT_BACKEND caps it. Never NULL. */
const char *ntt_backend(void);

/* Caps the threads of each later call and each later plan, for the whole process. 0, the default,
 * means one for each CPU, or RAYON_NUM_THREADS if that is set. With 1 no thread is started. */
void ntt_set_threads(size_t threads);

/* The cap that was set, or 0. */
size_t ntt_threads(void);

/* The library's own choice of how much memory to keep between calls: up to 512 MiB of scratch and
 * 32 MiB of tables, but only about 1 MiB under ulimit -v or -d. */
#define NTT_KEEP_DEFAULT SIZE_MAX

/* Caps the scratch and tables that are kept after each later call and each later plan's calls, for
 * the whole process. A change also frees what is kept now. */
void ntt_set_kept_memory(size_t bytes);

/* The cap that was set, or NTT_KEEP_DEFAULT. */
size_t ntt_kept_memory(void);

/* Frees what is kept between calls. */
void ntt_release_memory(void);

/* ---- Integers ----
 * Unsigned, in 64-bit limbs, lowest first. Inputs may have high zero limbs, and no limbs at all is
 * zero. Outputs are written in full, padded with high zero limbs. */

/* out[a_len + b_len] = a * b. Either operand may be the longer. */
int ntt_mul(uint64_t *out, const uint64_t *a, size_t a_len, const uint64_t *b, size_t b_len);

/* out[2 * a_len] = a * a. */
int ntt_sqr(uint64_t *out, const uint64_t *a, size_t a_len);

/* a = quotient * d + remainder, with remainder < d. The remainder fits d_len limbs. The quotient
 * fits a_len, or a_len - d_len + 1 if d has no high zero limbs and is not the longer. Pass NULL
 * and 0 for a result that you do not want. */
int ntt_div_rem(uint64_t *quotient, size_t quotient_len, uint64_t *remainder, size_t remainder_len,
                const uint64_t *a, size_t a_len, const uint64_t *d, size_t d_len);

/* a = root^2 + remainder, with the largest such root. The root fits (a_len + 1) / 2 limbs, and the
 * remainder a_len / 2 + 1. Pass NULL and 0 for a result that you do not want. */
int ntt_sqrt_rem(uint64_t *root, size_t root_len, uint64_t *remainder, size_t remainder_len,
                 const uint64_t *a, size_t a_len);

/* out = base^exponent, where 0^0 is 1. */
int ntt_pow(uint64_t *out, size_t out_len, const uint64_t *base, size_t base_len, uint64_t exponent);

/* Sets *out_len to the limbs that are enough for that power, at least 1. */
int ntt_pow_len(size_t *out_len, const uint64_t *base, size_t base_len, uint64_t exponent);

/* out[modulus_len] = base^exponent modulo modulus. */
int ntt_pow_mod(uint64_t *out, const uint64_t *base, size_t base_len, const uint64_t *exponent,
                size_t exponent_len, const uint64_t *modulus, size_t modulus_len);

/* out = the greatest common divisor of a and b, and that of a and 0 is a. It fits the longer
 * operand's length, and the shorter one's if neither is zero. */
int ntt_gcd(uint64_t *out, size_t out_len, const uint64_t *a, size_t a_len, const uint64_t *b,
            size_t b_len);

/* out[modulus_len] = the x below modulus for which a * x is 1 modulo modulus. If there is none,
 * this gives NTT_ERROR_NO_INVERSE. */
int ntt_mod_inverse(uint64_t *out, const uint64_t *a, size_t a_len, const uint64_t *modulus,
                    size_t modulus_len);

/* ---- Text ----
 * In a radix from 2 to 36, highest digit first, without sign, prefix or separators. */

/* Writes the digits of a, in lower case, and a NUL. text_size is the room for both. */
int ntt_to_str(char *text, size_t text_size, const uint64_t *a, size_t a_len, unsigned radix);

/* Sets *text_size to what is enough for any integer of a_len limbs, the NUL included. */
int ntt_to_str_size(size_t *text_size, size_t a_len, unsigned radix);

/* Reads text_len digits, at least one, in either case. They need no NUL after them. */
int ntt_from_str(uint64_t *out, size_t out_len, const char *text, size_t text_len, unsigned radix);

/* Sets *out_len to the limbs that are enough for any text_len digits. */
int ntt_from_str_len(size_t *out_len, size_t text_len, unsigned radix);

/* ---- Convolutions ----
 * out[k] is the sum of a[i] * b[k - i]. There are a_len + b_len - 1 terms, or none if either input
 * is empty. A modulus is anything from 1 up. Inputs need not be reduced, and outputs are. */

int ntt_convolve_u32(uint32_t *out, const uint32_t *a, size_t a_len, const uint32_t *b,
                     size_t b_len, uint32_t modulus);
int ntt_convolve_u64(uint64_t *out, const uint64_t *a, size_t a_len, const uint64_t *b,
                     size_t b_len, uint64_t modulus);

/* Modulo 2^64. */
int ntt_convolve_wrapping(uint64_t *out, const uint64_t *a, size_t a_len, const uint64_t *b,
                          size_t b_len);

/* The integer high * 2^64 + low. */
typedef struct ntt_i128 {
    uint64_t low;
    int64_t high;
} ntt_i128;

/* Over the integers. A term that does not fit 128 bits gives NTT_ERROR_TOO_SMALL. */
int ntt_convolve_exact(ntt_i128 *out, const int64_t *a, size_t a_len, const int64_t *b,
                       size_t b_len);

/* The ring of a wrapped convolution or of a plan. */
enum ntt_wrap {
    NTT_CYCLIC = 0,    /* modulo x^len - 1 */
    NTT_NEGACYCLIC = 1 /* modulo x^len + 1 */
};

/* All three buffers have len terms. wrap is an ntt_wrap. */
int ntt_convolve_wrapped_u32(uint32_t *out, const uint32_t *a, const uint32_t *b, size_t len,
                             uint32_t modulus, int wrap);
int ntt_convolve_wrapped_u64(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t len,
                             uint64_t modulus, int wrap);

/* ---- Plans ----
 * A transform of one length modulo one prime. Many threads may use a plan at once. Term k of the
 * spectrum of x is the sum of x[j] * root^(j k) if the plan is cyclic, and of
 * x[j] * root^(j (2k + 1)) if it is negacyclic. Inputs need not be reduced, and outputs are. */

typedef struct ntt_plan_u32 ntt_plan_u32;
typedef struct ntt_plan_u64 ntt_plan_u64;

/* The order of a spectrum's terms. */
enum ntt_order {
    NTT_NATURAL = 0,
    /* Faster, and as good for products. Where len is no power of two, some fixed order. */
    NTT_BIT_REVERSED = 1
};

/* Sets *plan to a new plan, or to NULL on failure. wrap is an ntt_wrap. root has order len if that
 * is NTT_CYCLIC and otherwise 2 * len, so the order must divide prime - 1. A root of 0 stands for
 * g^((prime - 1) / order), where g is the smallest primitive root. */
int ntt_plan_new_u32(ntt_plan_u32 **plan, size_t len, uint32_t prime, uint32_t root, int wrap);
int ntt_plan_new_u64(ntt_plan_u64 **plan, size_t len, uint64_t prime, uint64_t root, int wrap);

/* Does nothing with NULL. */
void ntt_plan_free_u32(ntt_plan_u32 *plan);
void ntt_plan_free_u64(ntt_plan_u64 *plan);

/* Sets *root to the plan's root of unity. */
int ntt_plan_root_u32(const ntt_plan_u32 *plan, uint32_t *root);
int ntt_plan_root_u64(const ntt_plan_u64 *plan, uint64_t *root);

/* Replaces data by its spectrum. data_len is the plan's length, or a multiple of it for a batch of
 * transforms laid end to end. order is an ntt_order. */
int ntt_plan_forward_u32(const ntt_plan_u32 *plan, uint32_t *data, size_t data_len, int order);
int ntt_plan_forward_u64(const ntt_plan_u64 *plan, uint64_t *data, size_t data_len, int order);

/* Undoes the forward transform of the same order, the factor 1 / len included. */
int ntt_plan_inverse_u32(const ntt_plan_u32 *plan, uint32_t *data, size_t data_len, int order);
int ntt_plan_inverse_u64(const ntt_plan_u64 *plan, uint64_t *data, size_t data_len, int order);

/* The same for each column of a matrix whose rows are laid end to end. It has as many rows as the
 * plan's length, so matrix_len is that times the number of columns. */
int ntt_plan_forward_columns_u32(const ntt_plan_u32 *plan, uint32_t *matrix, size_t matrix_len,
                                 int order);
int ntt_plan_forward_columns_u64(const ntt_plan_u64 *plan, uint64_t *matrix, size_t matrix_len,
                                 int order);
int ntt_plan_inverse_columns_u32(const ntt_plan_u32 *plan, uint32_t *matrix, size_t matrix_len,
                                 int order);
int ntt_plan_inverse_columns_u64(const ntt_plan_u64 *plan, uint64_t *matrix, size_t matrix_len,
                                 int order);

/* Replaces each a[i] by a[i] * b[i]. len is the plan's length. */
int ntt_plan_mul_pointwise_u32(const ntt_plan_u32 *plan, uint32_t *a, const uint32_t *b, size_t len);
int ntt_plan_mul_pointwise_u64(const ntt_plan_u64 *plan, uint64_t *a, const uint64_t *b, size_t len);

#ifdef __cplusplus
}
#endif

#endif
