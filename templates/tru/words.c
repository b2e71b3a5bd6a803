/* The standard words of truasm. The instructions before each have checked its operands, but a tape may hold them. */
static int tru_flip(void)
{
    tru_selected = !tru_selected;
    return 1;
}

/* Plain tru has no cause to name, and fails by printing a negative character. */
static int tru_require(int holds, int is_named, const char *cause)
{
    return holds || (is_named ? tru_fail(cause) : tru_put_character(-1));
}

static int tru_pick_at(tru_word depth)
{
    return tru_has(depth + 1) && tru_push(TRU_TOP(depth));
}

static int tru_poke_at(tru_word depth)
{
    if (!tru_has(depth + 2)) return 0;
    TRU_TOP(depth + 1) = TRU_TOP(0);
    tru_depth[tru_selected]--;
    return 1;
}

static int tru_pick(void)
{
    return tru_has(1) && tru_has(TRU_TOP(0) + 2) && tru_pick_at(tru_pop());
}

static int tru_poke(void)
{
    return tru_has(1) && tru_has(TRU_TOP(0) + 3) && tru_poke_at(tru_pop());
}

{% for (name, exact, small) in [
    ("mul", "tru_product(a, b)", "a * b"),
    ("div", "tru_divide(a, b, TRU_FLOOR)", "tru_small_floor(a, b)"),
    ("mod", "tru_modulo(a, b)", "tru_small_floored(a, b)"),
    ("pow", "tru_power(a, b)", "tru_small_raised(a, b)"),
    ("and", "tru_bit_and(a, b)", "a & b"),
    ("or", "tru_bit_or(a, b)", "a | b"),
    ("xor", "tru_bit_xor(a, b)", "a ^ b"),
    ("shl", "tru_shift_left(a, b)", "tru_small_shift_left(a, b)"),
    ("shr", "tru_shift_right(a, b)", "tru_small_shift_right(a, b)"),
] -%}
static int tru_word_{{ name }}(void)
{
{%- if bigs %}
    int tries;
    if (!tru_has(2)) return 0;
    for (tries = 0; tries < 2; tries++) {
        tru_word a = TRU_TOP(1), b = TRU_TOP(0), result = {{ exact }};
        if (result != TRU_NO_ROOM) return tru_replace_two(result);
        tru_collect();
    }
    return tru_fail(tru_heap_full);
{%- else %}
    tru_word a, b;
    if (!tru_has(2)) return 0;
    a = TRU_TOP(1);
    b = TRU_TOP(0);
    return tru_replace_two({{ small }});
{%- endif %}
}

{% endfor %}
