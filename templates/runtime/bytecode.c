/* Finds the line and column of the step of `bytecode` that was read last, up to `end`. For each step,
 * `positions` has a number of columns to add and a `,`. Before that, a number of lines and `/` or
 * `^` goes down or up to the start of a line. */
static TRU_COLD void tru_locate_step(const char *bytecode, const char *end, const char *positions,
                                     unsigned long position[2])
{
    int in_text = 0;
    position[0] = position[1] = 0;
    for (; bytecode < end; bytecode++) {
        char code = TRU_CHAR(bytecode);
        int starts_step = !in_text && code && (code < '0' || code > '9');
        in_text = in_text ? code != ')' : code == '(';
        while (starts_step) {
            unsigned long distance = (unsigned long)tru_take_number(&positions);
            starts_step = TRU_CHAR(positions) != ',';
            if (starts_step) position[0] += TRU_CHAR(positions) == '/' ? distance : 0 - distance;
            position[1] = starts_step ? 0 : position[1] + distance;
            positions++;
        }
    }
}

/* Takes a byte of the text in a step of bytecode, which may go on in the next row. */
static TRU_INLINE unsigned char tru_take_byte(const char **text)
{
    while (TRU_RARELY(!TRU_CHAR(*text))) ++*text;
    return tru_unescape(text);
}

static int tru_interpret(size_t start);
