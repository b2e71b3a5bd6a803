/* Checks each promise of a library's header, on the two libraries of `library.rs`. */
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "cat.h"
#include "twice.h"

typedef struct {
    const char *input;
    char output[64];
} streams;

/* Gives a byte at a time, the least that a reader may. */
static long trickle(void *context, unsigned char *bytes, size_t capacity)
{
    streams *io = context;
    assert(capacity > 0);
    if (!*io->input) return 0;
    *bytes = (unsigned char)*io->input++;
    return 1;
}

/* Gives everything at once, so that some may be left unread. */
static long flood(void *context, unsigned char *bytes, size_t capacity)
{
    long count = 0;
    while ((size_t)count < capacity && trickle(context, bytes + count, 1)) count++;
    return count;
}

static long broken(void *context, unsigned char *bytes, size_t capacity)
{
    (void)context, (void)bytes, (void)capacity;
    return -1;
}

static int collect(void *context, const unsigned char *bytes, size_t count)
{
    strncat(((streams *)context)->output, (const char *)bytes, count);
    return 0;
}

static int twice_gives(twice_reader reader, const char *input, const char *output)
{
    streams io = {NULL, ""};
    twice_error error;
    io.input = input;
    return twice_run(reader, collect, &io, &error) == 0 && !error.message && !strcmp(io.output, output);
}

/* From within cat, the other library works, and cat itself refuses. */
static int nest(void *context, const unsigned char *bytes, size_t count)
{
    cat_error error;
    assert(twice_gives(flood, "0 4", "8"));
    assert(cat_run(NULL, NULL, NULL, &error) == 1 && strstr(error.message, "already running"));
    return collect(context, bytes, count);
}

int main(void)
{
    twice_error error;
    streams io = {"a\303\251z", ""};
    int round;

    assert(cat_run(trickle, nest, &io, NULL) == 0 && !strcmp(io.output, "a\303\251z"));
    assert(cat_run(NULL, NULL, NULL, NULL) == 0);

    /* No value, selection, big number, input or error outlives a call. */
    for (round = 0; round < 100; round++) {
        assert(twice_gives(flood, "0 50000000000000000000 unread", "100000000000000000000"));
        io.input = "1 2 unread";
        assert(twice_run(flood, NULL, &io, &error) == 1 && strstr(error.message, "underflow"));
        assert(error.line == 2 && error.column == 5);
        assert(twice_gives(trickle, "0 -21\r", "-42"));
        io.input = "0 99999999999999999999999x";
        assert(twice_run(flood, NULL, &io, &error) == 1 && strstr(error.message, "not an integer"));
    }

    assert(twice_run(broken, NULL, NULL, &error) == 1 && !strcmp(error.message, "cannot read the input"));
    assert(twice_run(NULL, NULL, NULL, &error) == 1 && strstr(error.message, "end of input"));
    puts("all kept");
    return 0;
}
