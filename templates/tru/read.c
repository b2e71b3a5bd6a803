static const char tru_no_input[] = "cannot read: end of input";

static int tru_skip_line(void)
{
    int byte;
    do byte = tru_get();
    while (byte >= 0 && byte != 10 && byte != 13);
    if (byte == 13) tru_skip_line_feed();
    return byte != TRU_FAILED;
}

{% if pytru -%}
/* Prompts, and gives the first character of a line, or TRU_FAILED. */
static tru_word tru_next_character(void)
{
    tru_word code = tru_put_text("input: ", 7) ? tru_get_character() : TRU_FAILED;
    if (code == TRU_END) tru_fail(tru_no_input);
    if (code == 10 || code == 13) tru_fail("cannot read a character from an empty line");
    return !tru_message && tru_skip_line() ? code : TRU_FAILED;
}

#define TRU_IS_PADDING(byte) (tru_is_blank(byte) && (byte) != 10 && (byte) != 13)
{%- else -%}
#define tru_next_character tru_get_character

#define TRU_IS_PADDING tru_is_blank
{%- endif %}

#define TRU_IS_DIGIT(byte) ((byte) >= 48 && (byte) <= 57)

static const char tru_not_integer[] = "the input is not an integer";

/* Consumes what ends an integer. */
static int tru_end_integer(void)
{
    int byte = tru_get();
{%- if pytru %}
    while (TRU_IS_PADDING(byte)) byte = tru_get();
{%- endif %}
    if (byte == 13) tru_skip_line_feed();
    return byte == TRU_END || tru_is_blank(byte) || tru_fail(tru_not_integer);
}

/* What was read of an integer that turned out too long for a word, or 0. */
static tru_word tru_begun;

/* The next integer, if it is small. If not, gives TRU_NO_ROOM, having failed or set `tru_begun`. */
static TRU_NOINLINE tru_word tru_parse_small(void)
{
    tru_word value = 0;
    int byte, negative;
    if (tru_begun) return TRU_NO_ROOM;
{%- if pytru %}
    if (!tru_put_text("input: ", 7)) return TRU_NO_ROOM;
{%- endif %}
    for (byte = tru_peek(); TRU_IS_PADDING(byte); byte = tru_peek()) tru_in_next++;
    if (byte == TRU_END) tru_fail(tru_no_input);
    negative = byte == 45;
    if (negative || byte == 43) {
        tru_in_next++;
        byte = tru_peek();
    }
    if (!TRU_IS_DIGIT(byte)) {
        tru_fail(tru_not_integer);
        return TRU_NO_ROOM;
    }
    for (; TRU_IS_DIGIT(byte); byte = tru_peek()) {
        if (value > TRU_SMALL / 10 || value * 10 + (byte - 48) > TRU_SMALL) {
            tru_begun = negative ? -value : value;
            return TRU_NO_ROOM;
        }
        value = value * 10 + (byte - 48);
        tru_in_next++;
    }
    if (byte == TRU_FAILED || !tru_end_integer()) return TRU_NO_ROOM;
    return negative ? -value : value;
}

{% if pytru -%}
#define tru_next_small tru_parse_small
{%- else -%}
/* The same. Most integers are a few digits and then a space or a line feed, all within the buffer. */
static TRU_NOINLINE tru_word tru_next_small(void)
{
#if TRU_SIZED(0, 1, 1)
    size_t first = tru_in_next, next = first;
    tru_uword value = 0, digit;
    for (; (digit = (tru_uword)tru_in[next] - 48) <= 9; next++) value = value * 10 + digit;
    /* Two digits for each byte of a word are sure to fit. */
    if (next - first - 1 < 2 * TRU_WORD_BYTES && next < tru_in_count && !tru_begun && (tru_in[next] == 32 || tru_in[next] == 10)) {
        tru_in_next = next + 1;
        return (tru_word)value;
    }
#endif
    return tru_parse_small();
}
{%- endif %}

/* Reserves `more` limbs after the `full` ones that a number has so far, which move with it. */
static tru_uword *tru_reserve_more(size_t full, size_t more)
{
    const tru_uword *old = tru_heap + tru_heap_used + TRU_HEADER;
    tru_uword *limbs = tru_reserve(full + more);
    size_t i;
    if (limbs) return limbs;
    tru_collect();
    limbs = tru_reserve(full + more);
    for (i = 0; i < full; i++) tru_heap[tru_heap_used + TRU_HEADER + i] = old[i];
    return limbs;
}

/* How many limbs of that integer are whole. They lie past the heap's last number. */
static size_t tru_limbs_read;

/* The rest of the integer that `tru_next_small` began, or TRU_NO_ROOM. If the cause is the heap,
 * `tru_begun` stays set, and another call goes on from there. */
static TRU_COLD tru_word tru_finish_integer(void)
{
    int byte = 0, negative = tru_begun < 0;
    tru_uword begun = (tru_uword)(negative ? -tru_begun : tru_begun), scale = TRU_BASE, *limbs = NULL;
    size_t full = tru_limbs_read;
    if (!full) {
        if ((limbs = tru_reserve_more(0, 3)) == NULL) return TRU_NO_ROOM;
        limbs[0] = begun / TRU_BASE;
        limbs[1] = begun % TRU_BASE;
        full = 2;
    }
    while (scale == TRU_BASE) {
        tru_limbs_read = full;
        if ((limbs = tru_reserve_more(full, 1)) == NULL) return TRU_NO_ROOM;
        limbs[full] = 0;
        for (scale = 1; scale < TRU_BASE && (byte = tru_peek(), TRU_IS_DIGIT(byte)); scale *= 10) {
            limbs[full] = limbs[full] * 10 + (tru_uword)(byte - 48);
            tru_in_next++;
        }
        if (scale == TRU_BASE) full++;
    }
    tru_begun = 0;
    tru_limbs_read = 0;
    if (byte == TRU_FAILED || !tru_end_integer()) return TRU_NO_ROOM;
    return tru_commit_digits(full, scale, negative);
}
