{% if tape -%}
/* Where a program only walks to and fro, the stacks lie end to end on a tape, and a move is a step.
 * Cells 1 to `tru_left` are the bottom of stack 0. Cells `tru_length` down to `tru_right` + 1 are
 * the bottom of stack 1. Whatever is in the stacks' own arrays rides on top. */
static tru_word tru_tape[2 * (TRU_CAPACITY + {{ slack + 1 }})];
static tru_word tru_left, tru_right, tru_length;

static tru_word tru_on_tape(int side)
{
    return side ? tru_length - tru_right : tru_left;
}

/* Moves values between a stack's array and the tape, until the array holds `riders`. */
static void tru_keep_riders(int side, tru_word riders)
{
    tru_word *stack = tru_stacks[side], depth = tru_depth[side], extra = depth - riders, i;
    if (extra > 0) {
        for (i = 1; i <= extra; i++) tru_tape[side ? tru_right-- : ++tru_left] = stack[i];
        for (i = 1; i <= riders; i++) stack[i] = stack[i + extra];
    } else if (extra < 0) {
        for (i = depth; i > 0; i--) stack[i - extra] = stack[i];
        for (i = -extra; i > 0; i--) stack[i] = tru_tape[side ? ++tru_right : tru_left--];
    }
    tru_depth[side] = riders;
}

/* Takes everything off the tape, if the stacks can hold it. */
static int tru_unspool(void)
{
    tru_word depth0 = tru_depth[0] + tru_on_tape(0), depth1 = tru_depth[1] + tru_on_tape(1);
    if (depth0 > TRU_CAPACITY || depth1 > TRU_CAPACITY) return 0;
    tru_keep_riders(0, depth0);
    tru_keep_riders(1, depth1);
    tru_left = tru_right = tru_length = 0;
    return 1;
}

/* Leaves just so many riders and so wide a gap, if there are values enough. */
static int tru_spool(tru_word riders0, tru_word riders1, tru_word gap)
{
    tru_word depth0 = tru_depth[0] + tru_on_tape(0), depth1 = tru_depth[1] + tru_on_tape(1);
    tru_word length = depth0 - riders0 + gap + depth1 - riders1;
    if (depth0 < riders0 || depth1 < riders1) return 0;
    if (length != tru_length) {
        if (!tru_unspool()) return 0;
        tru_right = tru_length = length;
    }
    /* The side that takes from the tape goes first, to make room for the other. */
    if (tru_depth[1] < riders1) tru_keep_riders(1, riders1);
    tru_keep_riders(0, riders0);
    tru_keep_riders(1, riders1);
    return 1;
}
{%- endif %}
