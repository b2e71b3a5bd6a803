/* A region is compiled code. It returns the place in the table to go on from, or 0 to stop. */
typedef unsigned long tru_place;
typedef tru_place (*tru_region)(void);

static TRU_NOINLINE tru_place tru_leave(tru_place place, tru_word selected, tru_word depth0, tru_word depth1)
{
    tru_selected = (int)selected;
    tru_depth[0] = depth0;
    tru_depth[1] = depth1;
    return place;
}

{% if tape -%}
static TRU_NOINLINE tru_place tru_leave_tape(tru_place place, tru_word selected, tru_word riders0, tru_word riders1,
                                             tru_word left, tru_word right)
{
    tru_left = left;
    tru_right = right;
    return tru_leave(place, selected, riders0, riders1);
}
{%- endif %}

static void tru_fill(tru_word *cells, const tru_word *values, size_t count)
{
    while (count--) *cells++ = *values++;
}

#define TRU_EXCEEDS(word, limit) ((tru_uword)(word) + (tru_uword)(limit) > (tru_uword)(limit) * 2)

/* For a result that may be thrown away, and may then overflow. */
#define TRU_PLUS(a, b) ((tru_word)((tru_uword)(a) + (tru_uword)(b)))
#define TRU_MINUS(a, b) ((tru_word)((tru_uword)(a) - (tru_uword)(b)))

#define TRU_COMPARE(a, relation, b) (TRU_RARELY(TRU_IS_BIG(b)) ? tru_compare(a, b) relation 0 : (a) relation (b))
