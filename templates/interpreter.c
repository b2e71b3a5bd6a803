/* The program as bytecode. A step is an optional decimal operand and one of the characters that
 * `tru_interpret` lists below. A jump's operand counts characters, with {{ crate::c::text::ROW + 1 }} to each row. */
static const char tru_bytecode[][TRU_ROW + 1] = {{ steps }};

/* Where each step is in the source, as `tru_locate_step` reads it. */
static const char tru_step_positions[][TRU_ROW + 1] = {{ positions }};

#define TRU_LOCATE() tru_locate_step(code, next, (const char *)&tru_step_positions, position)

/* Runs the bytecode from the offset `start`. */
static {% if is_cold %}TRU_COLD{% else %}TRU_NOINLINE{% endif %} int tru_interpret(size_t start)
{
    const char *code = (const char *)&tru_bytecode, *next = code + start;
    unsigned long position[2];
    int ok = 1;
    while (ok) {
        tru_word operand = (tru_word)tru_take_number(&next);
        (void)operand;
        switch (TRU_CHAR(next++)) {
{%- for (letter, statement) in cases %}
        case '{{ letter }}': {{ statement }}break;
{%- endfor %}
        default: return 1;
        }
    }
    TRU_LOCATE();
    return tru_at(position[0], position[1]);
}
