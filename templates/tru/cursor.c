/* For code that prints in so many places that a call is better than a copy of the work in each. */
static TRU_NOINLINE int tru_emit(tru_word code)
{
    return tru_put_character(code);
}

/* The same for reading. */
static TRU_NOINLINE tru_word tru_fetch(void)
{
    return tru_next_character();
}

/* A copy of the places in both buffers, for a loop to keep in registers. Waiting on memory for them
 * would take longer than the rest of a short round. The originals are kept up to date. */
typedef struct {
    size_t in, out;
} tru_cursor;

/* Needed after any input or output that did not go through the cursor. */
static TRU_INLINE void tru_sync(tru_cursor *io)
{
    io->in = tru_in_next;
    io->out = tru_out_count;
}

static TRU_INLINE tru_word tru_next_character_at(tru_cursor *io)
{
{%- if pytru %}
    tru_word code = tru_next_character();
    tru_sync(io);
{%- else %}
    tru_word code = tru_in[io->in];
    if (TRU_RARELY(code < 1 || code > 127)) {
        code = tru_get_character_slowly();
        tru_sync(io);
    } else {
        tru_in_next = ++io->in;
    }
{%- endif %}
    return code;
}

static TRU_INLINE int tru_put_at(tru_cursor *io, unsigned char byte)
{
    if (TRU_RARELY(io->out >= tru_out_limit)) {
        if (!tru_put_slowly(byte)) return 0;
        tru_sync(io);
    } else {
        tru_out[io->out] = byte;
        tru_out_count = ++io->out;
    }
    return 1;
}

static TRU_INLINE int tru_put_character_at(tru_cursor *io, tru_word code)
{
    if (!TRU_RARELY((tru_uword)code > 127)) return tru_put_at(io, (unsigned char)code);
    if (!tru_put_multibyte(code)) return 0;
    tru_sync(io);
    return 1;
}
