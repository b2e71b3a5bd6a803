/* Interprets Brainfuck, and searches for each matching bracket. Input is the tape's length, then the code. */
#include "io.h"

int main(void) {
    static unsigned char code[1 << 16], tape[1 << 16];
    unsigned char *cell = tape, *next = code;
    get_number();
    for (int c; (c = get()) != EOF;) *next++ = c;
    for (next = code; *next; next++) {
        if (*next == '+') ++*cell;
        else if (*next == '-') --*cell;
        else if (*next == '>') cell++;
        else if (*next == '<') cell--;
        else if (*next == '.') put(*cell);
        else if (*next == '[' && !*cell)
            for (int depth = 1; depth; depth += (*next == '[') - (*next == ']')) next++;
        else if (*next == ']' && *cell)
            for (int depth = 1; depth; depth += (*next == ']') - (*next == '[')) next--;
    }
    return flush();
}
