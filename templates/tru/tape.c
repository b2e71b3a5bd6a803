{% if tape -%}
/* Where a program only walks to and fro, the stacks lie end to end on a tape, and a move is a step.
 * Cells 1 to `tru_left` are the bottom of stack 0. Cells `tru_length` down to `tru_right` + 1 are
 * the bottom of stack 1. Whatever is in the stacks' own arrays rides on top. */
typedef {{ cell_type }} tru_cell;

static tru_cell tru_padded_tape[2 * (TRU_CAPACITY + {{ padding + headroom + 1 }})];
#define tru_tape (tru_padded_tape + {{ padding }})

static tru_word tru_left;

static tru_word tru_right;

static tru_word tru_length;

/* Makes it all gap. Zeros lie beyond both ends, where compiled code may look before it tests its place. */
static void tru_resize_tape(tru_word length)
{
    int i;
    tru_left = 0;
    tru_right = tru_length = length;
    for (i = 1; i <= {{ padding }}; i++) tru_tape[length + i] = 0;
}

static tru_word tru_on_tape(int side)
{
    return side ? tru_length - tru_right : tru_left;
}

/* Moves values between a stack's array and the tape, until the array holds `riders`. */
static TRU_NOINLINE void tru_keep_riders(int side, tru_word riders)
{
    tru_word *stack = tru_stacks[side], depth = tru_depth[side], extra = depth - riders, i;
    if (extra > 0) {
        for (i = 1; i <= extra; i++) tru_tape[side ? tru_right-- : ++tru_left] = (tru_cell)stack[i];
        for (i = 1; i <= riders; i++) stack[i] = stack[i + extra];
    } else if (extra < 0) {
        for (i = depth; i > 0; i--) stack[i - extra] = stack[i];
        for (i = -extra; i > 0; i--) stack[i] = tru_tape[side ? ++tru_right : tru_left--];
    }
    tru_depth[side] = riders;
}

/* Takes everything off the tape, if the stacks can hold it. */
static TRU_NOINLINE int tru_clear_tape(void)
{
    tru_word depth0 = tru_depth[0] + tru_on_tape(0), depth1 = tru_depth[1] + tru_on_tape(1);
    if (!tru_length) return 1;
    if (depth0 > TRU_CAPACITY || depth1 > TRU_CAPACITY) return 0;
    tru_keep_riders(0, depth0);
    tru_keep_riders(1, depth1);
    tru_resize_tape(0);
    return 1;
}

static TRU_NOINLINE int tru_lay_tape_anew(tru_word riders0, tru_word riders1, tru_word gap)
{
    tru_word depth0 = tru_depth[0] + tru_on_tape(0), depth1 = tru_depth[1] + tru_on_tape(1);
    tru_word length = depth0 - riders0 + gap + depth1 - riders1;
    if (depth0 < riders0 || depth1 < riders1) return 0;
    if (length != tru_length) {
        if (!tru_clear_tape()) return 0;
        tru_resize_tape(length);
    }
    /* The side that takes from the tape goes first, to make room for the other. */
    if (tru_depth[1] < riders1) tru_keep_riders(1, riders1);
    tru_keep_riders(0, riders0);
    tru_keep_riders(1, riders1);
    /* The collector will look at the gap too. */
    for (; gap; gap--) tru_tape[tru_left + gap] = 0;
    return 1;
}

/* Leaves just so many riders and so wide a gap, if there are values enough. */
static TRU_NOINLINE int tru_lay_tape(tru_word riders0, tru_word riders1, tru_word gap)
{
    if (!gap && tru_left == tru_right && tru_depth[0] == riders0 && tru_depth[1] == riders1) return 1;
    return tru_lay_tape_anew(riders0, riders1, gap);
}

{% if cell_type == "unsigned char" -%}
#if defined(__GNUC__) && defined(__SSE2__) && !defined(__TINYC__)
typedef char tru_vector __attribute__((vector_size(16), aligned(1), may_alias));
/* Looks at 16 bytes at once, for a stride of one or two. `wanted` has a bit for each that a step reaches. */
static TRU_INLINE tru_word tru_search_far(tru_word at, int stride)
{
    const tru_vector zeros = {0};
    int wanted = stride == 2 ? 0x5555 : stride == -2 ? 0xAAAA : 0xFFFF, found;
    for (;; at += stride < 0 ? -16 : 16) {
        tru_vector cells = *(const tru_vector *)(tru_tape + at - (stride < 0 ? 15 : 0));
        found = __builtin_ia32_pmovmskb128((tru_vector)(cells == zeros)) & wanted;
        if (found) return stride < 0 ? at + 16 - __builtin_clz((unsigned)found) : at + __builtin_ctz((unsigned)found);
    }
}
#define TRU_SEARCHES_FAR
#endif
{%- endif %}

/* The first zero from a cell on, in steps of `stride`. The padding has one if the tape has none. */
static TRU_INLINE tru_word tru_search(tru_word at, int stride)
{
{%- if cell_type == "unsigned char" %}
#if defined(TRU_SEARCHES_FAR)
    /* A vector is slow to load from cells that were just stored, so it pays only for many steps. */
    if (stride >= -2 && stride <= 2)
        return !tru_tape[at] ? at : !tru_tape[at + stride] ? at + stride : tru_search_far(at + 2 * stride, stride);
#endif
{%- endif %}
    while (tru_tape[at]) at += stride;
    return at;
}

static tru_word tru_moves;

/* With more riders on a stack, looking them over could cost more than the moves. */
#define TRU_FEW_RIDERS 4

/* For the bytecode: makes `tru_moves` moves in one go, if none fails and the riders can go back on the tape. */
static int tru_move_at_once(void)
{
    int side;
    tru_word i;
    if (tru_depth[0] + tru_depth[1] != tru_right - tru_left || tru_on_tape(tru_selected) < tru_moves) return 0;
    if (tru_depth[!tru_selected] + tru_on_tape(!tru_selected) + tru_moves > TRU_CAPACITY) return 0;
    for (side = 0; side < 2; side++)
        for (i = 1; i <= tru_depth[side]; i++)
            if (i > TRU_FEW_RIDERS || (tru_cell)tru_stacks[side][i] != tru_stacks[side][i]) return 0;
    tru_keep_riders(0, 0);
    tru_keep_riders(1, 0);
    tru_left = tru_right += tru_selected ? tru_moves : -tru_moves;
    return 1;
}

static void tru_fill_tape(tru_cell *cells, const tru_word *values, size_t count)
{
    while (count--) *cells++ = (tru_cell)TRU_TABLE_WORD(values++);
}
{%- endif %}
