/* What the test programs share. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <ntt.h>

#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == NTT_OK)
#define COUNT(array) (sizeof(array) / sizeof(array)[0])

static inline void check(int holds, const char *condition, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s\nlast error: %s\n", file, line, condition, ntt_last_error());
        exit(1);
    }
}

/* SplitMix64, from a fixed seed. */
static inline uint64_t random_word(void) {
    static uint64_t state;
    uint64_t word = state += 0x9e3779b97f4a7c15;
    word = (word ^ word >> 30) * 0xbf58476d1ce4e5b9;
    word = (word ^ word >> 27) * 0x94d049bb133111eb;
    return word ^ word >> 31;
}

enum shape { RANDOM, ALL_ONES, SPARSE, HIGH_ZEROS, SHAPES };

/* Also for outputs, which then start as noise. */
static inline uint64_t *new_words(size_t len, int shape) {
    uint64_t *words = malloc(len * sizeof *words + 1);
    CHECK(words != NULL);
    for (size_t i = 0; i < len; i++) {
        int is_zero = shape == SPARSE ? random_word() % 16 != 0 : shape == HIGH_ZEROS && i > len / 2;
        words[i] = shape == ALL_ONES ? UINT64_MAX : is_zero ? 0 : random_word();
    }
    return words;
}
