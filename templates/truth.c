{% if packed -%}
/* Partial bytes. A 1 marks where the bits begin: below those still unread, above those unwritten. */
static unsigned tru_unread, tru_unwritten;

static TRU_INLINE int tru_put_bit(unsigned bit)
{
    unsigned bits = tru_unwritten * 2 + bit;
    tru_unwritten = bits;
    if (bits < 0x100) return 1;
    tru_unwritten = 1;
    return tru_put((unsigned char)(bits & 0xFF));
}

static TRU_INLINE int tru_get_bit(void)
{
    unsigned bits = tru_unread;
    if (!(bits & 0x7F)) {
        int byte = tru_get();
        if (TRU_RARELY(byte < 0)) return byte;
        tru_unread = (unsigned)byte * 2 + 1;
        return byte >> 7;
    }
    tru_unread = bits * 2;
    return (int)(bits >> 7 & 1);
}

static int tru_stop(void)
{
    while (tru_unwritten > 1) tru_put_bit(0);
    return 0;
}
{%- else -%}
static TRU_INLINE int tru_put_bit(unsigned bit)
{
    return tru_put((unsigned char)(48 + bit));
}

static TRU_NOINLINE int tru_seek_bit(int byte)
{
    while (tru_is_blank(byte)) byte = tru_get();
    if (byte < 0) return byte;
    if (byte == 48 || byte == 49) return byte - 48;
    tru_fail("the input may hold only 0, 1 and white space; for bytes, use --bits packed");
    return TRU_FAILED;
}

static TRU_INLINE int tru_get_bit(void)
{
    int byte = tru_get();
    return TRU_RARELY(byte < 48 || byte > 49) ? tru_seek_bit(byte) : byte - 48;
}

#define tru_stop() 0
{%- endif %}

/* The end of input stops the program too, with no error. */
#define TRU_READ_BIT(cell, line, column) do { \
    int bit = tru_get_bit(); \
    if (TRU_RARELY(bit < 0)) { \
        if (tru_message) tru_at(line, column); \
        return tru_stop(); \
    } \
    cell = (unsigned char)bit; \
} while (0)

/* A word of copies of one bit. */
#define TRU_SPREAD(bit) (0 - (tru_uword)(bit))

static void tru_start(void)
{
{%- if packed %}
    tru_unread = 0;
    tru_unwritten = 1;
{%- endif %}
}

/* A large circuit reads its cells from one array, and writes their next values to another. */
typedef {% if has_words %}tru_uword{% else %}unsigned char{% endif %} tru_variable;
static tru_variable *tru_now, *tru_next;

static void tru_fill(tru_variable *arrays, const tru_variable *initial, size_t count)
{
    tru_now = arrays;
    tru_next = arrays + count;
    while (count--) tru_now[count] = tru_next[count] = initial[count];
}

static void tru_switch(void)
{
    tru_variable *spent = tru_now;
    tru_now = tru_next;
    tru_next = spent;
}
