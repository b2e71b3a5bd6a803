/* The value `below` the top of the selected stack. */
#define TRU_TOP(below) tru_stacks[tru_selected][tru_depth[tru_selected] - (below)]

/* Checks that the selected stack has `count` values. */
static int tru_has(tru_word count)
{
    if (tru_depth[tru_selected] >= count) return 1;
{%- if tape %}
    if (tru_depth[tru_selected] + tru_on_tape(tru_selected) >= count) {
        if (count > TRU_MOST_RIDERS) return tru_clear_tape() || tru_fail(tru_overflow);
        tru_keep_riders(tru_selected, count);
        return 1;
    }
{%- endif %}
    return tru_fail(tru_underflow);
}

static tru_word tru_pop(void)
{
    return tru_stacks[tru_selected][tru_depth[tru_selected]--];
}

static int tru_push_on(int side, tru_word value)
{
    if (tru_depth[side]{% if tape %} + tru_on_tape(side){% endif %} >= TRU_CAPACITY) return tru_fail(tru_overflow);
{%- if tape %}
    if (tru_depth[side] == TRU_MOST_RIDERS && TRU_TAPE_IS_LAID && !tru_shed_riders(side)) return tru_fail(tru_overflow);
{%- endif %}
    tru_stacks[side][++tru_depth[side]] = value;
    return 1;
}

static int tru_push(tru_word value)
{
    return tru_push_on(tru_selected, value);
}

/* Puts a result in place of its two operands. */
static int tru_replace_two(tru_word result)
{
    tru_depth[tru_selected]--;
    TRU_TOP(0) = result;
    return 1;
}

{% if bigs -%}
static int tru_combine(int subtract)
{
    int tries;
    if (!tru_has(2)) return 0;
    for (tries = 0; tries < 2; tries++) {
        tru_word sum = tru_sum(TRU_TOP(1), subtract ? -TRU_TOP(0) : TRU_TOP(0));
        if (sum != TRU_NO_ROOM) return tru_replace_two(sum);
        tru_collect();
    }
    return tru_fail(tru_heap_full);
}

#define TRU_ORDER(a, b) tru_compare(a, b)
{%- else -%}
/* Every value of this program is proved to fit a word. */
static int tru_combine(int subtract)
{
    return tru_has(2) && tru_replace_two(TRU_TOP(1) + (subtract ? -TRU_TOP(0) : TRU_TOP(0)));
}

#define TRU_ORDER(a, b) (((a) > (b)) - ((a) < (b)))
{%- endif %}

#define tru_add() tru_combine(0)

#define tru_sub() tru_combine(1)

static int tru_gt(void)
{
    return tru_has(2) && tru_replace_two(TRU_ORDER(TRU_TOP(1), TRU_TOP(0)) > 0);
}

static int tru_eq(void)
{
    return tru_has(2) && tru_replace_two(TRU_ORDER(TRU_TOP(1), TRU_TOP(0)) == 0);
}

static int tru_not(void)
{
    if (!tru_has(1)) return 0;
    /* cc65 gets `!` wrong on a `long` whose result is kept. */
    TRU_TOP(0) = TRU_TOP(0) == 0;
    return 1;
}

static int tru_dup(void)
{
    return tru_has(1) && tru_push(TRU_TOP(0));
}

static int tru_swap(void)
{
    tru_word top;
    if (!tru_has(2)) return 0;
    top = TRU_TOP(0);
    TRU_TOP(0) = TRU_TOP(1);
    TRU_TOP(1) = top;
    return 1;
}

static int tru_drop(void)
{
    if (!tru_has(1)) return 0;
    tru_depth[tru_selected]--;
    return 1;
}

static int tru_move(void)
{
    return tru_has(1) && tru_push_on(!tru_selected, tru_pop());
}

static int tru_select(void)
{
    if (!tru_has(1)) return 0;
    tru_selected = tru_pop() != 0;
    return 1;
}

static int tru_tested;

/* Pops the condition of a bracket. */
static int tru_test(void)
{
    if (!tru_has(1)) return 0;
    tru_tested = tru_pop() != 0;
    return 1;
}

static int tru_print_integer(void)
{
    return tru_has(1) && {% if bigs %}tru_put_number{% else %}tru_put_word{% endif %}(tru_pop());
}

static int tru_print_character(void)
{
    return tru_has(1) && tru_put_character(tru_pop());
}

static int tru_read_integer(void)
{
    tru_word value = tru_next_small();
    if (tru_begun) value = tru_finish_integer();
    if (tru_begun) {
        tru_begun = 0;
        tru_limbs_read = 0;
        return tru_fail(tru_heap_full);
    }
    return value != TRU_NO_ROOM && tru_push(value);
}

static int tru_read_character(void)
{
    tru_word code = tru_next_character();
    return code != TRU_FAILED && tru_push(code);
}
