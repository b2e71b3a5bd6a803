/* The bytes in each of the two buffers, for input and for output. */
#ifndef TRU_BUFFER_SIZE
#define TRU_BUFFER_SIZE {% if let Some(bytes) = buffer_size %}{{ bytes }}{% else %}TRU_SIZED(128, 16384, 65536L){% endif %}
#endif
#if TRU_BUFFER_SIZE < 1 || TRU_TOO_MANY(TRU_BUFFER_SIZE, 2)
#error "TRU_BUFFER_SIZE must be at least 1, and two such buffers must fit this platform"
#endif

/* Up to `tru_out_limit`, a byte is only stored. A limit of 0 sends each to `tru_put_slowly`, which
 * can flush early: for a terminal, and for --unbuffered. */
static unsigned char tru_out[TRU_BUFFER_SIZE];
static size_t tru_out_count;

static size_t tru_out_limit;

static int tru_flush(void)
{
    size_t count = tru_out_count;
    tru_out_count = 0;
    return !count || tru_send(tru_out, count) || tru_fail(tru_cannot_write);
}

static TRU_NOINLINE int tru_put_slowly(unsigned char byte)
{
{%- if unbuffered %}
    tru_out[tru_out_count++] = byte;
    return tru_flush();
{%- else %}
    if (tru_out_count == sizeof tru_out && !tru_flush()) return 0;
    tru_out[tru_out_count++] = byte;
    return byte != 10 || tru_out_limit || tru_flush();
{%- endif %}
}

static TRU_INLINE int tru_put(unsigned char byte)
{
    size_t count = tru_out_count;
    if (TRU_RARELY(count >= tru_out_limit)) {
        if (!tru_put_slowly(byte)) return 0;
        count = tru_out_count;
    } else {
        tru_out[count++] = byte;
    }
    tru_out_count = count;
    return 1;
}

/* Spares a buffer that is shorter than some text a warning about copying that text into it. */
#if TRU_BUFFER_SIZE > TRU_ROW
#define TRU_MAY_FIT(length) 1
#else
#define TRU_MAY_FIT(length) ((length) <= sizeof tru_out)
#endif

/* Prints bytes as they are, untranslated. */
static TRU_NOINLINE int tru_put_bytes(const char *text, size_t length)
{
{%- if unbuffered %}
    return !length || tru_send((const unsigned char *)text, length) || tru_fail(tru_cannot_write);
{%- else %}
    size_t i, count = tru_out_count;
    if (TRU_MAY_FIT(length) && count + length <= tru_out_limit) {
        for (i = 0; i < length; i++) tru_out[count + i] = (unsigned char)text[i];
        tru_out_count = count + length;
        return 1;
    }
    for (i = 0; i < length; i++)
        if (!tru_put_slowly((unsigned char)text[i])) return 0;
    return 1;
{%- endif %}
}

/* Whether text can be printed straight from where it lies. */
#define TRU_TEXT_IS_BYTES {% if library.is_some() %}(TRU_STRINGS_ARE_ASCII && !TRU_TEXT_IS_IN_FLASH){% else %}TRU_STRINGS_ARE_ASCII{% endif %}

static int tru_put_translated(const char *text, size_t length)
{
    for (; length; length--, text++)
        if (!tru_put_slowly((unsigned char)TRU_ASCII(TRU_CHAR(text)))) return 0;
    return 1;
}

static TRU_INLINE int tru_put_text(const char *text, size_t length)
{
    return TRU_TEXT_IS_BYTES ? tru_put_bytes(text, length) : tru_put_translated(text, length);
}

/* Prints escaped text of at most a row's bytes. */
static int tru_put_escaped(const char *escaped)
{
    char bytes[TRU_ROW];
    size_t length = 0;
    while (TRU_CHAR(escaped)) bytes[length++] = (char)tru_unescape(&escaped);
    return tru_put_bytes(bytes, length);
}

/* Prints text with bytes outside printable ASCII. The first spelling is faster, the second always right. */
static TRU_INLINE int tru_put_either(const char *bytes, size_t length, const char *escaped)
{
    return TRU_TEXT_IS_BYTES ? tru_put_bytes(bytes, length) : tru_put_escaped(escaped);
}

static TRU_NOINLINE int tru_put_rows(const char (*rows)[TRU_ROW + 1], unsigned long length)
{
    for (; length > TRU_ROW; length -= TRU_ROW)
        if (!tru_put_text(*rows++, TRU_ROW)) return 0;
    return tru_put_text(*rows, (size_t)length);
}

static int tru_put_escaped_rows(const char (*rows)[TRU_ROW + 1], size_t count)
{
    while (count--)
        if (!tru_put_escaped(*rows++)) return 0;
    return 1;
}

static TRU_NOINLINE int tru_put_multibyte(tru_word code)
{
    int rest = code < 0x800 ? 1 : code < 0x10000L ? 2 : 3;
    if (code < 0 || code > 0x10FFFFL || (code >= 0xD800L && code <= 0xDFFFL))
        return tru_fail("cannot print this value as a character: it is not a Unicode scalar value");
    if (!tru_put_slowly((unsigned char)((0xF80 >> rest & 0xF0) | code >> 6 * rest))) return 0;
    while (rest--)
        if (!tru_put_slowly((unsigned char)(0x80 | (code >> 6 * rest & 0x3F)))) return 0;
    return 1;
}

static TRU_INLINE int tru_put_character(tru_word code)
{
    return TRU_RARELY((tru_uword)code > 127) ? tru_put_multibyte(code) : tru_put((unsigned char)code);
}

/* The digits of the largest word. */
#define TRU_MOST_DIGITS 20

/* Spells `value` in at least `width` digits that stop at `end`, and returns their start. */
static TRU_INLINE char *tru_spell(char *end, tru_uword value, int width)
{
    char *start = end;
    for (; value >= 100; value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        *--start = (char)(48 + pair % 10);
        *--start = (char)(48 + pair / 10);
    }
    *--start = (char)(48 + (unsigned)value % 10);
    if (value >= 10) *--start = (char)(48 + (unsigned)value / 10);
    while (end - start < width) *--start = 48;
    return start;
}

static int tru_put_digits(tru_uword value, int width)
{
    char digits[TRU_MOST_DIGITS];
    char *start = tru_spell(digits + sizeof digits, value, width);
    return tru_put_bytes(start, (size_t)(digits + sizeof digits - start));
}

static TRU_NOINLINE int tru_put_word(tru_word value)
{
{%- if !unbuffered %}
#if TRU_SIZED(0, 1, 1) && TRU_BUFFER_SIZE > TRU_ROW
    /* With room for any number, the digits go straight to their place. One or two take no branch. */
    size_t count = tru_out_count;
    if (value >= 0 && count + TRU_MOST_DIGITS <= tru_out_limit) {
        tru_uword tens = (tru_uword)value / 10, power;
        if (value < 100) {
            tru_out[count] = (unsigned char)(48 + tens);
            count += tens > 0;
            tru_out[count] = (unsigned char)(48 + (tru_uword)value % 10);
        } else {
            for (count += 2, power = 100; power <= tens; power *= 10) count++;
            tru_spell((char *)tru_out + count + 1, (tru_uword)value, 1);
        }
        tru_out_count = count + 1;
        return 1;
    }
#endif
{%- endif %}
    if (value >= 0) return tru_put_digits((tru_uword)value, 1);
    return tru_put_slowly(45) && tru_put_digits(0 - (tru_uword)value, 1);
}
