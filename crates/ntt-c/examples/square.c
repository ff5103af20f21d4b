/* Prints the square of a decimal number. It is both C and C++. */

#include <ntt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(int status) {
    if (status != NTT_OK) {
        fprintf(stderr, "square: %s\n", ntt_last_error());
        exit(1);
    }
}

int main(int argc, char **argv) {
    const char *digits = argc > 1 ? argv[1] : "";
    size_t len, text_size;
    check(ntt_from_str_len(&len, strlen(digits), 10));
    check(ntt_to_str_size(&text_size, 2 * len, 10));

    /* Should malloc fail, the library refuses the null pointer. */
    uint64_t *a = (uint64_t *)malloc(len * sizeof *a);
    uint64_t *square = (uint64_t *)malloc(2 * len * sizeof *square);
    char *text = (char *)malloc(text_size);

    check(ntt_from_str(a, len, digits, strlen(digits), 10));
    check(ntt_sqr(square, a, len));
    check(ntt_to_str(text, text_size, square, 2 * len, 10));
    puts(text);

    free(a), free(square), free(text);
    return 0;
}
