/* The order in which n people leave a circle, if every k-th does. The queue is two stacks. */
#include "io.h"

int main(void) {
    static long long front[1 << 22], back[1 << 22];
    long long n = get_number(), k = get_number(), waiting = 0, passed = 0, left = k;
    for (; n; n--) front[waiting++] = n;
    while (waiting || passed) {
        if (!waiting)
            while (passed) front[waiting++] = back[--passed];
        long long person = front[--waiting];
        if (--left) back[passed++] = person;
        else put_number(person, '\n'), left = k;
    }
    return flush();
}
