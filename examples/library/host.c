/* Calls a tru program as a C function, once for each argument, with memory for input and output.
 *
 *     tru2c --library fibonacci examples/fibonacci.tru
 *     cc -I. examples/library/host.c fibonacci.c -o host
 *     ./host 10 ten 100
 */
#include <stdio.h>
#include <string.h>

#include "fibonacci.h"

typedef struct {
    const char *unread;
    char answer[256];
    size_t length;
} exchange;

static long give_input(void *context, unsigned char *bytes, size_t capacity)
{
    exchange *call = (exchange *)context;
    size_t count = strlen(call->unread);
    if (count > capacity) count = capacity;
    memcpy(bytes, call->unread, count);
    call->unread += count;
    return (long)count;
}

/* Refusing output stops the program with an error. */
static int take_output(void *context, const unsigned char *bytes, size_t count)
{
    exchange *call = (exchange *)context;
    if (count > sizeof call->answer - call->length) return 1;
    memcpy(call->answer + call->length, bytes, count);
    call->length += count;
    return 0;
}

int main(int argc, char **argv)
{
    int i, status = 0;
    for (i = 1; i < argc; i++) {
        exchange call;
        fibonacci_error error;
        call.unread = argv[i];
        call.length = 0;
        if (fibonacci_run(give_input, take_output, &call, &error) == 0) {
            printf("F(%s) = %.*s", argv[i], (int)call.length, call.answer);
        } else {
            fprintf(stderr, "F(%s) failed", argv[i]);
            if (error.line) fprintf(stderr, " at %lu:%lu", error.line, error.column);
            fprintf(stderr, ": %s\n", error.message);
            status = 1;
        }
    }
    return status;
}
