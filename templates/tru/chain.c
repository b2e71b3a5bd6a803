{% if let Some(chain) = chain -%}
/* Each expansion of one of the program's words, counted from 1: the expansion that it lies in, its
 * line and column, and the number of its name. */
static const char tru_uses[][TRU_ROW + 1] = {{ chain.uses }};

static const char tru_use_names[][TRU_ROW + 1] = {{ chain.names }};

/* The line of an error in an expansion has that expansion's number added, in units of {{ chain.unit }}.
 * Takes that out. If it is there, reports the error, and the uses that led to it. */
static TRU_COLD int tru_log_uses(void)
{
    unsigned long use[4], before;
    int notes, field;
    use[0] = tru_line / {{ chain.unit }}UL;
    tru_line %= {{ chain.unit }}UL;
    if (!use[0]) return 0;
    tru_flush();
    tru_log_error();
    for (notes = 1; use[0]; notes++) {
        const char *next = (const char *)&tru_uses;
        unsigned char byte;
        for (before = use[0]; before; before--)
            for (field = 0; field < 4; field++, next++) use[field] = (unsigned long)tru_take_number(&next);
        if (notes >= {{ crate::languages::tru::syntax::origins::MOST_NOTES }} && use[0]) continue;
        tru_log_position(use[1], use[2]);
        tru_log_text("note: in `");
        next = (const char *)&tru_use_names;
        for (before = use[3]; before; before -= tru_take_byte(&next) == 32) {}
        while ((byte = tru_take_byte(&next)) != 32) tru_log_byte(byte);
        tru_log_text("`, used here\n");
    }
    return 0;
}
{%- endif %}
