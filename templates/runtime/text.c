/* Input and output are in ASCII, whatever character set the C compiler spells strings in. So a
 * string holds only printable characters and `\n`, which are translated where the two differ. */
#define TRU_STRINGS_ARE_ASCII (!(('A' - 65) | ('a' - 97) | ('~' - 126) | ('\n' - 10)))

{% if library.is_some() -%}
/* An AVR leaves text and tables in flash, and reads that with instructions of its own. */
#if defined(__AVR__)
#include <avr/pgmspace.h>
#define TRU_TEXT_IS_IN_FLASH 1
#define TRU_FLASH PROGMEM
#define TRU_TEXT(literal) PSTR(literal)
#define TRU_CHAR(at) ((char)pgm_read_byte(at))
#define TRU_TABLE_WORD(at) __extension__({ tru_word word; memcpy_P(&word, at, sizeof word); word; })
#else
#define TRU_TEXT_IS_IN_FLASH 0
#define TRU_FLASH
#define TRU_TEXT(literal) literal
#define TRU_CHAR(at) (*(at))
#define TRU_TABLE_WORD(at) (*(at))
#endif
{%- else -%}
#define TRU_CHAR(at) (*(at))

#define TRU_TABLE_WORD(at) (*(at))
{%- endif %}

static int tru_translate(char character)
{
    const char *printable = " !\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNOPQRSTUVWXYZ"
                            "[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~";
    int i;
    for (i = 0; printable[i]; i++)
        if (printable[i] == character) return 32 + i;
    return 10;
}

#define TRU_ASCII(character) (TRU_STRINGS_ARE_ASCII ? (int)(character) : tru_translate(character))

static int tru_hexadecimal(char digit)
{
    int code = TRU_ASCII(digit);
    return code < 65 ? code - 48 : code - 55;
}

/* Takes a byte from escaped text, where `%` and two hexadecimal digits stand for any other byte. */
static TRU_INLINE unsigned char tru_unescape(const char **text)
{
    const char *at = *text;
    if (TRU_CHAR(at) != '%') {
        *text = at + 1;
        return (unsigned char)TRU_ASCII(TRU_CHAR(at));
    }
    *text = at + 3;
    return (unsigned char)(tru_hexadecimal(TRU_CHAR(at + 1)) * 16 + tru_hexadecimal(TRU_CHAR(at + 2)));
}

/* C compilers limit the length of a string, so long text comes in rows of up to this many characters. */
#define TRU_ROW {{ crate::c::text::ROW }}

/* Takes the decimal number, if any, that comes next in some rows. They are read as one array of
 * characters, so this first passes the zeros that end a row. */
static TRU_INLINE tru_uword tru_take_number(const char **text)
{
    const char *at = *text;
    tru_uword number = 0;
    char digit;
    while (TRU_RARELY(!TRU_CHAR(at))) at++;
    for (; (digit = TRU_CHAR(at)) >= '0' && digit <= '9'; at++) number = number * 10 + (tru_uword)(digit - '0');
    *text = at;
    return number;
}
