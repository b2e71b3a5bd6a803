/* A host that includes its libraries' C. The test fills in the two lists. */
#include <stdio.h>

INCLUDES

#if defined(TRU_BUFFER_SIZE) != defined(GIVEN) || defined(TRU_STACK_SIZE) || defined(TRU_RARELY)
#error "a library must keep the user's macros, and take back its own"
#endif

static const char *input;

static long give(void *context, unsigned char *bytes, size_t capacity)
{
    (void)context;
    (void)capacity;
    *bytes = (unsigned char)*input;
    return *input ? (input++, 1) : 0;
}

static int take(void *context, const unsigned char *bytes, size_t count)
{
    (void)context;
    return fwrite(bytes, 1, count, stdout) != count;
}

int main(void)
{
    CALLS
    return 0;
}
