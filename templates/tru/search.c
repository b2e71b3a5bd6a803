{% if tape -%}
#if defined(__GNUC__) && defined(__SSE2__) && !defined(__TINYC__)
typedef char tru_vector __attribute__((vector_size(16), aligned(1), may_alias));
#define TRU_HAS_VECTORS
#endif

{% let lane = self.lane_type() -%}
#if defined(TRU_HAS_VECTORS)
typedef {{ lane }} tru_lanes __attribute__((vector_size(16), aligned(1), may_alias));
/* Steps over blocks of 16 cells that lack the marker. Of a 64-bit cell, only the low half is compared. */
static TRU_INLINE tru_word tru_skip_blocks(tru_word at, int stride, tru_word marker)
{
    tru_lanes wanted = {0};
    wanted += ({{ lane }})marker;
    for (;; at += 16 * stride) {
        tru_word first = stride < 0 ? at - 15 : at;
        const tru_lanes *cells;
        tru_vector found;
        if (first < 1 || first + 15 > tru_length) return at;
{%- if tape_grows %}
        if (first <= tru_slack_after && first + 15 > tru_slack_after) return at;
{%- endif %}
        cells = (const tru_lanes *)&TRU_CELL(first);
        found = (tru_vector)(cells[0] == wanted);
        if (sizeof(tru_cell) > 1) found |= (tru_vector)(cells[1] == wanted);
        if (sizeof(tru_cell) > 2) found |= (tru_vector)((cells[2] == wanted) | (cells[3] == wanted));
        if (sizeof(tru_cell) > 4) found |= (tru_vector)((cells[4] == wanted) | (cells[5] == wanted));
        if (sizeof(tru_cell) > 4) found |= (tru_vector)((cells[6] == wanted) | (cells[7] == wanted));
        if (__builtin_ia32_pmovmskb128(found) & (sizeof(tru_cell) > 4 ? 0x0F0F : 0xFFFF)) return at;
    }
}
#endif

#define TRU_ENDS_SEARCH(at, marker) ((tru_uword)((at) - 1) >= (tru_uword)tru_length || TRU_CELL(at) == (marker))

static TRU_NOINLINE tru_word tru_find_far(tru_word at, int stride, tru_word marker)
{
    for (;;) {
        int steps;
#if defined(TRU_HAS_VECTORS)
        if (stride == 1) at = tru_skip_blocks(at, 1, marker);
        if (stride == -1) at = tru_skip_blocks(at, -1, marker);
#endif
        for (steps = 0; steps < 16; steps++, at += stride)
            if (TRU_ENDS_SEARCH(at, marker)) return at;
    }
}

/* The first cell from `at` on, in steps of `stride`, that holds a small marker or is off the tape. */
static TRU_INLINE tru_word tru_find(tru_word at, int stride, tru_word marker)
{
    int steps;
    for (steps = 0; !TRU_ENDS_SEARCH(at, marker); at += stride)
        if ((stride == 1 || stride == -1) && ++steps == 16) return tru_find_far(at, stride, marker);
    return at;
}

{% if cell_type == "unsigned char" && !tape_grows -%}
#if defined(TRU_HAS_VECTORS)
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
#endif
{%- endif %}

/* The same for a zero. The padding has one if the tape has none, so no step need test its place. */
static TRU_INLINE tru_word tru_search(tru_word at, int stride)
{
{%- if cell_type == "unsigned char" && !tape_grows %}
#if defined(TRU_HAS_VECTORS)
    /* A vector is slow to load from cells that were just stored, so it pays only for many steps. */
    if (stride >= -2 && stride <= 2)
        return !tru_tape[at] ? at : !tru_tape[at + stride] ? at + stride : tru_search_far(at + 2 * stride, stride);
#endif
    while (tru_tape[at]) at += stride;
{%- else %}
    int steps;
    /* Most searches are short, and counting their steps would show. */
    if (stride == 1 || stride == -1)
        if (!TRU_CELL(at) || !TRU_CELL(at += stride) || !TRU_CELL(at += stride) || !TRU_CELL(at += stride)) return at;
    for (steps = 0; TRU_CELL(at); at += stride)
        if ((stride == 1 || stride == -1) && ++steps == 32) return tru_find_far(at, stride, 0);
{%- endif %}
    return at;
}
{%- endif %}
