{% if tape -%}
/* Where a program only walks to and fro, the stacks lie end to end on a tape, and a move is a step.
 * Cells 1 to `tru_left` are the bottom of stack 0. Cells `tru_length` down to `tru_right` + 1 are
 * the bottom of stack 1. A few values ride on top of each. The tape takes the stacks' own memory. */
{%- if cell_type == "unsigned short" %}
#if defined(__GNUC__)
typedef unsigned short __attribute__((__may_alias__)) tru_cell;
#else
/* Standard C lets only bytes share the memory of words. */
typedef tru_word tru_cell;
#endif
{%- else %}
typedef {{ cell_type }} tru_cell;
{%- endif %}

#define tru_tape ((tru_cell *)tru_memory + {{ padding }})

/* The bytecode moves some to the tape when a stack has this many, and keeps 4. */
#define TRU_MOST_RIDERS {{ riders + 8 }}

static tru_word tru_riders0[TRU_MOST_RIDERS + 1];

static tru_word tru_riders1[TRU_MOST_RIDERS + 1];

static tru_word tru_left;

static tru_word tru_right;

static tru_word tru_length;

{% if tape_grows -%}
/* This tape grows. Its free space, of `tru_slack` cells, lies after the cell `tru_slack_after`, which is
 * where it last changed length. */
static tru_word tru_slack_after;

static tru_word tru_slack;

static TRU_INLINE tru_word tru_place(tru_word at)
{
    return at > tru_slack_after ? at + tru_slack : at;
}

#define TRU_CELL(at) tru_tape[tru_place(at)]

static void tru_move_slack(tru_word to)
{
    tru_cell *low = tru_tape, *high = tru_tape + tru_slack;
    tru_word at = tru_slack_after;
    for (; at < to; at++) low[at + 1] = high[at + 1];
    for (; at > to; at--) high[at] = low[at];
    tru_slack_after = to;
}

/* Adds cells to the gap between the stacks, or takes some from it. */
static void tru_widen_gap(tru_word cells)
{
    if (cells) tru_move_slack(tru_left);
    tru_right += cells;
    tru_length += cells;
    tru_slack -= cells;
}
{%- else -%}
#define TRU_CELL(at) tru_tape[at]
{%- endif %}

#define TRU_TAPE_IS_LAID (tru_stacks[0] == tru_riders0)

static tru_word tru_on_tape(int side)
{
    return side ? tru_length - tru_right : tru_left;
}

/* Gives the memory back to the stacks. */
static void tru_forget_tape(void)
{
    int i;
    tru_left = tru_right = tru_length = 0;
    tru_stacks[0] = tru_stack0;
    tru_stacks[1] = tru_stack1;
    for (i = 0; i <= {{ padding }}; i++) tru_stack0[-i] = tru_stack1[-i] = 0;
}

/* Moves values between a stack's riders and the tape, until it has so many riders. */
static TRU_NOINLINE void tru_keep_riders(int side, tru_word riders)
{
    tru_word *stack = tru_stacks[side], depth = tru_depth[side], extra = depth - riders, i;
    if (extra > 0) {
        for (i = 1; i <= extra; i++) TRU_CELL(side ? tru_right-- : ++tru_left) = (tru_cell)stack[i];
        for (i = 1; i <= riders; i++) stack[i] = stack[i + extra];
    } else if (extra < 0) {
        for (i = depth; i > 0; i--) stack[i - extra] = stack[i];
        for (i = -extra; i > 0; i--) stack[i] = TRU_CELL(side ? ++tru_right : tru_left--);
    }
    tru_depth[side] = riders;
}

static void tru_reverse(tru_word *low, tru_word *high)
{
    for (; low < high; low++, high--) {
        tru_word value = *low;
        *low = *high;
        *high = value;
    }
}

/* Puts the stacks apart again, if they can hold their values. Each cell is read before another takes its place. */
static TRU_NOINLINE int tru_clear_tape(void)
{
    tru_word count0 = tru_on_tape(0), count1 = tru_on_tape(1), i;
    if (!TRU_TAPE_IS_LAID) return 1;
    if (count0 + tru_depth[0] > TRU_CAPACITY || count1 + tru_depth[1] > TRU_CAPACITY) return 0;
{%- if tape_grows %}
    tru_move_slack(tru_length);
{%- endif %}
    if (tru_right > TRU_STACK_SPAN)
        for (i = 1; i <= count1; i++) tru_stack1[i] = tru_tape[tru_right + i];
    else
        for (i = count1; i > 0; i--) tru_stack1[i] = tru_tape[tru_right + i];
    tru_reverse(tru_stack1 + 1, tru_stack1 + count1);
{%- if cell_type != "tru_word" %}
    for (i = count0; i > 0; i--) tru_stack0[i] = tru_tape[i];
{%- endif %}
    for (i = 1; i <= tru_depth[0]; i++) tru_stack0[count0 + i] = tru_riders0[i];
    for (i = 1; i <= tru_depth[1]; i++) tru_stack1[count1 + i] = tru_riders1[i];
    tru_depth[0] += count0;
    tru_depth[1] += count1;
    tru_forget_tape();
    return 1;
}

/* The reverse, with so many values of each stack on the tape. */
static void tru_join_stacks(tru_word count0, tru_word gap, tru_word count1)
{
    tru_word i;
    tru_depth[0] -= count0;
    tru_depth[1] -= count1;
    for (i = 1; i <= tru_depth[0]; i++) tru_riders0[i] = tru_stack0[count0 + i];
    for (i = 1; i <= tru_depth[1]; i++) tru_riders1[i] = tru_stack1[count1 + i];
    tru_stacks[0] = tru_riders0;
    tru_stacks[1] = tru_riders1;
    tru_left = count0;
    tru_right = count0 + gap;
    tru_length = tru_right + count1;
{%- if tape_grows %}
    tru_slack_after = tru_length;
    tru_slack = 2 * (TRU_STACK_SPAN - {{ padding + 1 }}) - tru_length;
{%- endif %}
{%- if cell_type != "tru_word" %}
    for (i = 1; i <= count0; i++) tru_tape[i] = (tru_cell)tru_stack0[i];
{%- endif %}
    tru_reverse(tru_stack1 + 1, tru_stack1 + count1);
    for (i = 1; i <= count1; i++) tru_tape[tru_right + i] = (tru_cell)tru_stack1[i];
    /* Zeros lie beyond both ends, where compiled code may look before it tests its place. */
    for (i = 0; i <= {{ padding }}; i++) tru_tape[-i] = 0;
    for (i = 1; i <= {{ padding }}; i++) TRU_CELL(tru_length + i) = 0;
}

static TRU_NOINLINE int tru_lay_tape_anew(tru_word riders0, tru_word riders1, tru_word gap)
{
    tru_word count0 = tru_depth[0] + tru_on_tape(0) - riders0, count1 = tru_depth[1] + tru_on_tape(1) - riders1;
    if (count0 < 0 || count1 < 0) return 0;
{%- if tape_grows %}
    if (TRU_TAPE_IS_LAID && count0 <= TRU_CAPACITY && count1 <= TRU_CAPACITY) {
{%- else %}
    if (TRU_TAPE_IS_LAID && count0 + gap + count1 == tru_length) {
{%- endif %}
        /* A side that takes from the tape goes first, to make room for the other. */
        if (tru_depth[0] < riders0) tru_keep_riders(0, riders0);
        if (tru_depth[1] < riders1) tru_keep_riders(1, riders1);
{%- if tape_grows %}
        tru_widen_gap(count0 + gap + count1 - tru_length);
{%- endif %}
        if (tru_depth[0] > riders0) tru_keep_riders(0, riders0);
        if (tru_depth[1] > riders1) tru_keep_riders(1, riders1);
    } else {
        if (!tru_clear_tape() || count0 > TRU_CAPACITY || count1 > TRU_CAPACITY) return 0;
        tru_join_stacks(count0, gap, count1);
    }
    /* The collector will look at the gap too. */
    for (; gap; gap--) TRU_CELL(tru_left + gap) = 0;
    return 1;
}

/* Leaves just so many riders and so wide a gap, if there are values enough. */
static TRU_NOINLINE int tru_lay_tape(tru_word riders0, tru_word riders1, tru_word gap)
{
    if (!gap && tru_left == tru_right && tru_depth[0] == riders0 && tru_depth[1] == riders1 && TRU_TAPE_IS_LAID) return 1;
    return tru_lay_tape_anew(riders0, riders1, gap);
}

/* For the bytecode: makes room for another rider. If the gap takes none, the stacks go apart. */
static TRU_NOINLINE int tru_shed_riders(int side)
{
    const tru_word *next = tru_stacks[side] + 1;
    tru_word count = 0;
{%- if tape_grows %}
    if (tru_left == tru_right && tru_slack > 0) tru_widen_gap(1);
{%- endif %}
    while (count < tru_right - tru_left && count < TRU_MOST_RIDERS - 4 && ({{ cell_type }})*next == *next) count++, next++;
    if (!count) return tru_clear_tape();
    tru_keep_riders(side, TRU_MOST_RIDERS - count);
    return 1;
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
            if (i > TRU_FEW_RIDERS || ({{ cell_type }})tru_stacks[side][i] != tru_stacks[side][i]) return 0;
    tru_keep_riders(0, 0);
    tru_keep_riders(1, 0);
    tru_left = tru_right += tru_selected ? tru_moves : -tru_moves;
    return 1;
}

static void tru_fill_tape(tru_word at, const tru_word *values, size_t count)
{
    while (count--) TRU_CELL(at++) = (tru_cell)TRU_TABLE_WORD(values++);
}
{%- endif %}
