{% if roots > 0 -%}
/* The values that compiled code has in locals, while it waits for the collector. */
static tru_word tru_roots[{{ roots }}];

static int tru_root_count;
{%- endif %}

/* Calls `visit` on every value, and returns how many there are. */
static TRU_NOINLINE size_t tru_each_root(void (*visit)(tru_word *))
{
    tru_word i;
    for (i = 1; i <= tru_depth[0]; i++) visit(tru_stacks[0] + i);
    for (i = 1; i <= tru_depth[1]; i++) visit(tru_stacks[1] + i);
{%- if padding > 0 %}
    /* A walk may leave values in the padding. */
{%- for side in 0..2 %}{% if !byte_stacks[side] %}
    for (i = 0; i <= {{ padding }}{% if tape %} && !TRU_TAPE_IS_LAID{% endif %}; i++) visit(tru_stack{{ side }} - i);
{%- endif %}{% endfor %}
{%- endif %}
{%- if roots > 0 %}
    for (i = 0; i < tru_root_count; i++) visit(tru_roots + i);
{%- endif %}
{%- if tape && cell_type == "tru_word" %}
    for (i = 1; i <= tru_length; i++)
        if (i <= tru_left || i > tru_right) visit(&TRU_CELL(i));
{%- endif %}
    return (size_t)(tru_depth[0] + tru_depth[1]{% if tape %} + tru_length{% endif %});
}

static void tru_mark_root(tru_word *root)
{
    tru_mark(*root);
}

static void tru_forward_root(tru_word *root)
{
    *root = tru_forward(*root);
}

/* No value may sit only in a C local. */
static TRU_NOINLINE void tru_collect(void)
{
    tru_each_root(tru_mark_root);
    tru_plan();
    tru_slide(tru_each_root(tru_forward_root));
}

static void tru_reset(void)
{
{%- if bigs && padding > 0 && !tape %}
    int i;
    for (i = 0; i <= {{ padding }}; i++) tru_stack0[-i] = tru_stack1[-i] = 0;
{%- endif %}
    tru_depth[0] = tru_depth[1] = 0;
    tru_selected = 0;
{%- if tape %}
    tru_forget_tape();
{%- endif %}
{%- if bigs %}
    tru_heap_used = tru_heap_threshold = 0;
{%- endif %}
}
