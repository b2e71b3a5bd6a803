#ifndef TRU_STACK_SIZE
#define TRU_STACK_SIZE {{ tape_cells }}
#endif
#if TRU_TOO_MANY(TRU_STACK_SIZE, 1)
#error "the tape is too large for this platform: lower --stack-size (or -DTRU_STACK_SIZE)"
#endif

static unsigned char tru_tape[TRU_STACK_SIZE];

/* Always on the tape. */
static tru_word tru_pointer;

/* The first cell that a loop tested on its way along the tape, for a search that goes back. */
static tru_word tru_first_passed;

#define TRU_HAS_ROOM(pointer, cells) ((cells) < (tru_word)(TRU_STACK_SIZE) && (pointer) < (tru_word)(TRU_STACK_SIZE) - (cells))

{% include "runtime/bounds.c" %}

static const char tru_past_end[] = "past the end of the tape: raise --stack-size (or -DTRU_STACK_SIZE)";

static void tru_reset(void)
{
{%- if library %}
    size_t i;
    for (i = 0; i < sizeof tru_tape; i++) tru_tape[i] = 0;
{%- else %}
    /* A program that never looks at the tape would otherwise draw a warning. */
    tru_tape[0] = 0;
{%- endif %}
    tru_pointer = 0;
}

static int tru_pfw(tru_word cells)
{
    if (!TRU_HAS_ROOM(tru_pointer, cells)) return tru_fail(tru_past_end);
    tru_pointer += cells;
    return 1;
}

static int tru_pbw(tru_word cells)
{
    if (tru_pointer < cells) return tru_fail("the pointer moves before the start of the tape");
    tru_pointer -= cells;
    return 1;
}

static int tru_inc(tru_word amount)
{
    if (tru_tape[tru_pointer] + amount > 255) return tru_fail("the cell would go above 255");
    tru_tape[tru_pointer] = (unsigned char)(tru_tape[tru_pointer] + amount);
    return 1;
}

static int tru_dec(tru_word amount)
{
    if (tru_tape[tru_pointer] < amount) return tru_fail("the cell would go below 0");
    tru_tape[tru_pointer] = (unsigned char)(tru_tape[tru_pointer] - amount);
    return 1;
}

static int tru_set(const char *escaped, tru_word count)
{
    tru_word p = tru_pointer;
    if (!tru_pfw(count)) return 0;
    while (count--) tru_tape[p++] = tru_unescape(&escaped);
    return 1;
}

/* The same, for the text in a step of bytecode. */
static TRU_INLINE int tru_set_from(const char **text, tru_word count)
{
    tru_word p = tru_pointer;
    if (!tru_pfw(count)) return 0;
    while (count--) tru_tape[p++] = tru_take_byte(text);
    return 1;
}

static int tru_wrt(void)
{
    return tru_put(tru_tape[tru_pointer]);
}

/* Prints `size` cells plus `carry`, having flipped the bits of `flip` in each. */
{%- if wide %}
static int tru_put_cells(tru_word size, unsigned flip, unsigned carry)
{
    tru_uword value = 0;
    tru_word i;
    for (i = 0; i < size; i++) value = value << 8 | (tru_tape[tru_pointer + i] ^ flip);
    return tru_put_digits(value + carry, 1);
}
{%- else %}
static int tru_put_cells(tru_word size, unsigned flip, unsigned carry)
{
    /* Eight cells outgrow a word, so they become groups of seven digits. */
    tru_uword low = 0, middle = 0, high = 0;
    tru_word i;
    for (i = 0; i < size; i++) {
        low = low * 256 + (tru_tape[tru_pointer + i] ^ flip) + (i == size - 1 ? carry : 0);
        middle = middle * 256 + low / 10000000UL;
        high = high * 256 + middle / 10000000UL;
        low %= 10000000UL;
        middle %= 10000000UL;
    }
    if (high && !tru_put_digits(high, 1)) return 0;
    if ((high || middle) && !tru_put_digits(middle, high ? 7 : 1)) return 0;
    return tru_put_digits(low, high || middle ? 7 : 1);
}
{%- endif %}

static int tru_wrti(tru_word size)
{
    if (!TRU_HAS_ROOM(tru_pointer, size - 1)) return tru_fail(tru_past_end);
    if (tru_tape[tru_pointer] < 128) return tru_put_cells(size, 0, 0);
    return tru_put(45) && tru_put_cells(size, 255, 1);
}

static int tru_wrtu(tru_word size)
{
    if (!TRU_HAS_ROOM(tru_pointer, size - 1)) return tru_fail(tru_past_end);
    return tru_put_cells(size, 0, 0);
}

/* The copy spares a tape of under eight cells a warning about bounds. */
static int tru_wrtf(tru_word size)
{
    unsigned char bytes[8] = {0};
    int i;
    if (!TRU_HAS_ROOM(tru_pointer, size - 1)) return tru_fail(tru_past_end);
    for (i = 0; i < size && i < 8; i++) bytes[i] = tru_tape[tru_pointer + i];
    return tru_put_float(bytes, size == 4 ? 4 : 8, 0);
}

static int tru_wra(void)
{
    tru_word p;
    for (p = tru_pointer; tru_tape[p]; p++) {
        if (!tru_put(tru_tape[p])) return 0;
        if (!TRU_HAS_ROOM(p, 1)) return tru_fail(tru_past_end);
    }
    tru_pointer = p;
    return 1;
}

static TRU_INLINE int tru_read_to(tru_word p)
{
    int byte = tru_get();
    if (TRU_RARELY(byte < 0)) return byte == TRU_END;
    tru_tape[p] = (unsigned char)byte;
    return 1;
}

#define tru_rdi() tru_read_to(tru_pointer)

static int tru_rda(void)
{
    tru_word p = tru_pointer;
    int byte;
    while ((byte = tru_get()) >= 0 && byte != 10) {
        if (!TRU_HAS_ROOM(p, 1)) return tru_fail(tru_past_end);
        tru_tape[p++] = (unsigned char)byte;
    }
    tru_pointer = p;
    return byte != TRU_FAILED;
}

static int tru_clr(void)
{
    tru_word p = tru_pointer;
    do {
        if (!TRU_HAS_ROOM(p, 1)) return tru_fail(tru_past_end);
        tru_tape[p++] = 0;
    } while (tru_tape[p]);
    tru_pointer = p;
    return 1;
}

/* A compiled part of a program that is too large to compile whole. */
typedef int (*tru_region)(void);

/* A guard fails only when an error is coming. Its side exit resumes at an offset in the bytecode,
 * which goes on step by step, and so finds the error's exact place. */
static TRU_COLD void tru_side_exit(size_t offset, tru_word pointer)
{
    tru_pointer = pointer;
    tru_interpret(offset);
}

#define TRU_GUARD(condition, offset, pointer) if (TRU_RARELY(!(condition))) return tru_side_exit(offset, pointer), 0
