{% if tape -%}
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
{%- endif %}
