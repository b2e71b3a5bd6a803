#include "{{ name }}.h"

static {{ name }}_reader tru_source;
static {{ name }}_writer tru_sink;
static void *tru_context;

static int tru_send(const unsigned char *bytes, size_t count)
{
    return !tru_sink || tru_sink(tru_context, bytes, count) == 0;
}

static long tru_receive(unsigned char *bytes, size_t capacity)
{
    long count = tru_source ? tru_source(tru_context, bytes, capacity) : 0;
    return count > (long)capacity ? -1 : count;
}
