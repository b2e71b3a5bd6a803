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

static tru_variable *tru_now;

static tru_variable *tru_next;

/* Takes a number and the character after it, which is `-` for a negative one and otherwise `,`. */
static tru_uword tru_take_signed(const char **text)
{
    tru_uword number = tru_take_number(text);
    return TRU_CHAR((*text)++) == '-' ? 0 - number : number;
}

static void tru_fill(tru_variable *arrays, const char *initial, size_t count)
{
    size_t i;
    tru_now = arrays;
    tru_next = arrays + count;
    for (i = 0; i < count; i++) tru_now[i] = tru_next[i] = (tru_variable)tru_take_signed(&initial);
}

static void tru_load_gates(tru_uword *gates, const char *text, size_t count)
{
    while (count--) *gates++ = tru_take_signed(&text);
}

#define TRU_WORD_BITS (8 * TRU_WORD_BYTES)

/* The cell so many bits on from the start of the array. */
#define TRU_CELL(now, bit) ((tru_uword)(now)[(bit) / TRU_WORD_BITS] >> (bit) % TRU_WORD_BITS & 1)

/* Gathers one operand of a word's cells. A count comes first, and then three numbers for each part:
 * how far on its variable is, how far to rotate that left, and a mask. A rotation by a word or more
 * instead spreads one bit, which the excess names. */
static tru_uword tru_take_operand(const tru_uword **gates, tru_uword target)
{
    const tru_uword *part = *gates + 1;
    tru_uword operand = 0, count;
    for (count = **gates; count; count--, part += 3) {
        tru_uword value = tru_now[(tru_uword)(target + part[0])], turn = part[1] % TRU_WORD_BITS;
        if (part[1] >= TRU_WORD_BITS) value = TRU_SPREAD(value >> turn & 1);
        else value = value << turn | value >> (0 - turn) % TRU_WORD_BITS;
        operand |= value & part[2];
    }
    *gates = part;
    return operand;
}

/* Works out the variables that are too many to have statements. Each starts with 32 times its distance
 * from the one before, plus its truth table, or plus 16 if it is a word of cells. A single cell then has
 * the distances in bits to its two operands. A word has two operands, and masks for 1, a, b and a & b. */
static TRU_NOINLINE void tru_run_gates(const tru_uword *gates, const tru_uword *end)
{
    const tru_variable *now = tru_now;
    tru_variable *next = tru_next;
    tru_uword target = 0, a, b;
    while (gates < end) {
        tru_uword head = *gates++;
        target += head / 32;
        if (head & 16) {
            a = tru_take_operand(&gates, target);
            b = tru_take_operand(&gates, target);
            next[target] = (tru_variable)(gates[0] ^ (a & gates[1]) ^ (b & gates[2]) ^ (a & b & gates[3]));
            gates += 4;
        } else {
            a = target * TRU_WORD_BITS + gates[0];
            b = target * TRU_WORD_BITS + gates[1];
            next[target] = (tru_variable)(head >> (3 - 2 * TRU_CELL(now, a) - TRU_CELL(now, b)) & 1);
            gates += 2;
        }
    }
}

static void tru_switch(void)
{
    tru_variable *spent = tru_now;
    tru_now = tru_next;
    tru_next = spent;
}
