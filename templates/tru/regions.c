/* A region is compiled code. It returns the offset in the bytecode to go on from, or else 0. */
typedef size_t (*tru_region)(void);

/* Which regions may run. After a failed guard none does, and the bytecode finds the error. */
enum { TRU_COMPILED, TRU_WIDE, TRU_INTERPRETED };

static int tru_tier;

/* Where to go on from after a 0, unless the program has stopped. */
static size_t tru_resume;

/* The number of the span of bytecode that compiled code is waiting for, or 0. */
static tru_word tru_called;

/* No region can start then, and none may follow one that did not run. */
static int tru_is_overfull(void)
{
    return tru_depth[0] > TRU_CAPACITY || tru_depth[1] > TRU_CAPACITY;
}

static int tru_dispatch(void)
{
    size_t offset = 0;
    tru_tier = TRU_COMPILED;
{%- if reads_integers %}
    /* An earlier call of a library may have failed halfway through an integer. */
    tru_begun = 0;
    tru_limbs_read = 0;
{%- endif %}
    do {
        tru_resume = 0;
        tru_called = 0;
        tru_interpret(offset);
        offset = tru_resume;
    } while (offset && !tru_message);
    return 0;
}

/* Interprets a span that was not compiled. */
static int tru_call(size_t offset, tru_word span)
{
    tru_word outer = tru_called;
    int is_done;
    tru_called = span;
    is_done = tru_interpret(offset);
    tru_called = outer;
    return is_done;
}

/* Hands over the machine's state, whose values are all in memory. */
static TRU_INLINE size_t tru_leave(size_t offset, tru_word selected, tru_word depth0, tru_word depth1)
{
    tru_selected = (int)selected;
    tru_depth[0] = depth0;
    tru_depth[1] = depth1;
    return offset;
}

static size_t tru_give_up(size_t offset)
{
    tru_tier = TRU_INTERPRETED;
    tru_resume = offset;
    return 0;
}

static TRU_COLD size_t tru_side_exit(size_t offset, tru_word selected, tru_word depth0, tru_word depth1)
{
    return tru_give_up(tru_leave(offset, selected, depth0, depth1));
}

{% if tape -%}
static TRU_COLD size_t tru_tape_exit(size_t offset, tru_word selected, tru_word left)
{
    tru_left = tru_right = left;
    return tru_side_exit(offset, selected, 0, 0);
}

/* The side exit for a character that is too large for the tape's cells. */
static TRU_COLD size_t tru_widen(size_t offset, tru_word selected, tru_word depth0, tru_word depth1)
{
    tru_side_exit(offset, selected, depth0, depth1);
    tru_tier = TRU_WIDE;
    return 0;
}
{%- endif %}

{% if let Some(limit) = input_limit -%}
/* The same, for a character that the bytecode has just read. */
static int tru_is_too_wide(size_t offset)
{
    if (tru_tier != TRU_COMPILED || TRU_TOP(0) <= {{ limit }}) return 0;
    tru_widen(offset, tru_selected, tru_depth[0], tru_depth[1]);
    return 1;
}
{%- endif %}

/* Moves `count` values from the top of one stack to the top of the other, or back if it is negative. */
static void tru_transfer(tru_word *from, tru_word *to, tru_word count)
{
    for (; count > 0; count--) *++to = *from--;
    for (; count < 0; count++) *++from = *to--;
}

/* After a side exit, makes the moves that a walk had put off. */
static TRU_COLD void tru_move_lent(int from, tru_word highest, tru_word lowest)
{
    while (highest >= lowest && tru_push_on(!from, tru_stacks[from][highest])) highest--;
}

static void tru_fill(tru_word *cells, const tru_word *values, size_t count)
{
    while (count--) *cells++ = TRU_TABLE_WORD(values++);
}

/* For a result that may be thrown away, and may then overflow. */
#define TRU_PLUS(a, b) ((tru_word)((tru_uword)(a) + (tru_uword)(b)))
#define TRU_MINUS(a, b) ((tru_word)((tru_uword)(a) - (tru_uword)(b)))

/* Never negative. C89 does not say how a negative number divides. */
#define TRU_MODULO(a, b) ((a) < 0 ? (b) - 1 - (-1 - (a)) % (b) : (a) % (b))

/* A shift left that is known to fit. C does not define `<<` on a negative number. */
#define TRU_SCALED(a, count) ((tru_word)((tru_uword)(a) << (count)))

/* Rotates 32 bits to the right. Only 64-bit words hold those. */
#if UINT_MAX == 0xFFFFFFFFUL
#define TRU_ROTATE(a, count) ((tru_word)((unsigned)(a) >> (count) | (unsigned)(a) << (32 - (count))))
#else
#define TRU_ROTATE(a, count) ((tru_word)(((tru_uword)(a) >> (count) | (tru_uword)(a) << (32 - (count))) & 0xFFFFFFFFUL))
#endif
