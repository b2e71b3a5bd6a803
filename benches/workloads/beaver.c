/* Runs the five-state busy beaver, up to a limit on steps. */
#include <stdio.h>

#define TAPE (1 << 20)

enum { A, B, C, D, E, H };

static const struct rule {
    long long write, step, next;
} rules[5][2] = {
    {{1, 1, B}, {1, -1, C}},  {{1, 1, C}, {1, 1, B}},  {{1, 1, D}, {0, -1, E}},
    {{1, -1, A}, {1, -1, D}}, {{1, 1, H}, {0, -1, A}},
};

static long long tape[TAPE];

int main(void)
{
    long long fuel, state = A, ones = 0;
    long long *head = tape + TAPE / 2;

    if (scanf("%lld", &fuel) != 1) return 1;
    while (state != H && fuel > 0) {
        const struct rule *r = &rules[state][*head];
        *head = r->write;
        head += r->step;
        state = r->next;
        fuel--;
    }
    for (long long i = 0; i < TAPE; i++) ones += tape[i];
    printf("fuel left %lld\nones %lld\n", fuel, ones);
    return 0;
}
