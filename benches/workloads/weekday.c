/* The day of the week by Zeller's congruence. Input is a count, then a year, month and day for each. */
#include "io.h"

int main(void) {
    static const char *names[] = {"Saturday", "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday"};
    for (long long n = get_number(); n; n--) {
        unsigned long long year = get_number(), month = get_number(), day = get_number();
        if (month < 3) month += 12, year--;
        day += 13 * (month + 1) / 5 + year + year / 4 - year / 100 + year / 400;
        for (const char *letter = names[day % 7]; *letter; letter++) put(*letter);
        put('\n');
    }
    return flush();
}
