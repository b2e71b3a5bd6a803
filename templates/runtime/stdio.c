#include <stdio.h>

#if defined(_WIN32)
#include <fcntl.h>
#include <io.h>
#define TRU_IS_TERMINAL(descriptor) _isatty(descriptor)
#define TRU_READ(bytes, capacity) _read(0, bytes, (unsigned)(capacity))
#elif defined(__unix__) || defined(__wasi__) || (defined(__APPLE__) && defined(__MACH__))
#include <errno.h>
#include <unistd.h>
#define TRU_IS_TERMINAL(descriptor) isatty(descriptor)
#define TRU_READ(bytes, capacity) read(0, bytes, capacity)
#else
/* Plain C cannot tell, so output goes out by line, and nothing waits for a key. */
#define TRU_IS_TERMINAL(descriptor) ((descriptor) == 1)
#endif

static int tru_send(const unsigned char *bytes, size_t count)
{
    return fwrite(bytes, 1, count, stdout) == count && fflush(stdout) == 0;
}

/* Takes whatever input is ready, and returns how much: 0 at its end, negative on failure. */
static long tru_receive(unsigned char *bytes, size_t capacity)
{
#if defined(TRU_READ) && defined(EINTR)
    long count;
    do count = (long)TRU_READ(bytes, capacity);
    while (count < 0 && errno == EINTR);
    return count;
#elif defined(TRU_READ)
    return TRU_READ(bytes, capacity);
#else
    int byte = capacity ? getchar() : EOF;
    if (byte == EOF) return ferror(stdin) ? -1 : 0;
    *bytes = (unsigned char)byte;
    return 1;
#endif
}
