/* Runs the library `guest` twice. */
#include <stdio.h>

#include "guest.h"

static int write_bytes(void *context, const unsigned char *bytes, size_t count)
{
    return fwrite(bytes, 1, count, (FILE *)context) != count;
}

int main(void)
{
    int round;
    for (round = 0; round < 2; round++) {
        guest_error error;
        int status = guest_run(NULL, write_bytes, stdout, &error);
        printf("[%d %lu:%lu]", status, error.line, error.column);
    }
    return 0;
}
