{% if library -%}
/* A library has no standard error to write to. */
#define tru_breakpoint(line, column) 1
{%- else -%}
static int tru_log(const char *text)
{
    if (!tru_flush()) return 0;
    fputs(text, stderr);
    return 1;
}

static void tru_log_number(tru_word number)
{
    char digits[TRU_LIMB_DIGITS + 1];
    tru_magnitude x;
    size_t i;
    tru_measure(&x, number);
    digits[TRU_LIMB_DIGITS] = 0;
    if (number <= 0) fputs(number ? "-" : "0", stderr);
    for (i = x.length; i--;)
        fputs(tru_spell(digits + TRU_LIMB_DIGITS, x.limbs[i], i + 1 < x.length ? TRU_LIMB_DIGITS : 1), stderr);
}

/* Ends a line with both stacks from the bottom up: their top `most` values, or all for 0. */
static int tru_log_stacks(int most)
{
    int side;
    fputs(" |", stderr);
    for (side = 0; side < 2; side++) {
        tru_word depth = tru_depth[side]{% if tape %} + tru_on_tape(side){% endif %};
        tru_word i = most && depth > most ? depth - most + 1 : 1;
        fprintf(stderr, " %s%d:[%s", side == tru_selected ? "*" : "", side, i > 1 ? "..." : "");
        for (; i <= depth; i++) {
            if (i > 1) fputs(" ", stderr);
{%- if tape %}
            if (i > tru_on_tape(side)) tru_log_number(tru_stacks[side][i - tru_on_tape(side)]);
            else tru_log_number(tru_tape[side ? tru_length + 1 - i : i]);
{%- else %}
            tru_log_number(tru_stacks[side][i]);
{%- endif %}
        }
        fputs("]", stderr);
    }
    fputs("\n", stderr);
    return 1;
}

static int tru_breakpoint(unsigned long line, unsigned long column)
{
    if (!tru_flush()) return 0;
    fprintf(stderr, "%s:%lu:%lu: breakpoint", tru_file, line, column);
    tru_log_stacks(0);
    return !TRU_IS_TERMINAL(0) || tru_skip_line();
}
{%- endif %}
