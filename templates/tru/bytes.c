{% if byte_stacks[0] || byte_stacks[1] -%}
/* Compiled code keeps a stack of small values in bytes, at the start of its own array. */
#define tru_bytes0 ((unsigned char *)tru_stack0)

#define tru_bytes1 ((unsigned char *)tru_stack1)

/* Turns such a stack into words for the bytecode, up to the higher of two cells. It works downwards,
 * so each byte is read before a word covers it. */
static TRU_COLD void tru_widen_stack(int side, tru_word top, tru_word lent)
{
    tru_word *stack = tru_stacks[side], i;
    for (i = top > lent ? top : lent; i >= 0; i--) stack[i] = ((unsigned char *)stack)[i];
{%- if padding > 0 %}
    /* A walk may leave values in the padding, where the same takes working upwards. */
    for (i = -{{ padding }}; i < 0; i++) stack[i] = ((unsigned char *)stack)[i];
{%- endif %}
}

static void tru_transfer_bytes(unsigned char *from, unsigned char *to, tru_word count)
{
    for (; count > 0; count--) *++to = *from--;
    for (; count < 0; count++) *++from = *to--;
}

static void tru_fill_bytes(unsigned char *cells, const tru_word *values, size_t count)
{
    while (count--) *cells++ = (unsigned char)TRU_TABLE_WORD(values++);
}
{%- endif %}
