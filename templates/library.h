/* {{ file }} as a C function, compiled by tru2c. */
#ifndef {{ name }}_H_INCLUDED
#define {{ name }}_H_INCLUDED

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Stores up to `capacity` bytes and returns how many: 0 at the end of input, negative on failure. */
typedef long (*{{ name }}_reader)(void *context, unsigned char *bytes, size_t capacity);

/* Takes all `count` bytes and returns 0, or anything else on failure. */
typedef int (*{{ name }}_writer)(void *context, const unsigned char *bytes, size_t count);

typedef struct {{ name }}_error {
    const char *message;        /* A constant string, or NULL after success. */
    unsigned long line, column; /* From 1, or 0 if no instruction is to blame. */
} {{ name }}_error;

/* Runs the program from a clean state. Returns 0, or 1 after a run-time error.
 *
 * A NULL `reader` is an empty input, a NULL `writer` discards the output, and `error` may be NULL.
 * The state is static, so calls must not overlap: take a lock if threads share this function.
 * A call from within one of its own callbacks fails. Separate libraries share nothing.
 */
int {{ name }}_run({{ name }}_reader reader, {{ name }}_writer writer, void *context, {{ name }}_error *error);

#ifdef __cplusplus
}
#endif

#endif
