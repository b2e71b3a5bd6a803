/* Arithmetic on any integers, for compiled code. Each gives TRU_NO_ROOM if the heap needs collecting. */
static TRU_NOINLINE tru_word tru_plus(tru_word a, tru_word b)
{
    /* A formula for no rounds adds 0, which must not take room for a copy. */
    return a == 0 ? b : b == 0 ? a : tru_sum(a, b);
}

static TRU_INLINE tru_word tru_quick_plus(tru_word a, tru_word b)
{
    return TRU_RARELY(TRU_IS_BIG(a) || TRU_IS_BIG(b) || TRU_IS_BIG(a + b)) ? tru_plus(a, b) : a + b;
}

static TRU_INLINE tru_word tru_times(tru_word a, tru_word b)
{
    tru_word product = tru_small_product(a, b);
    return TRU_RARELY(TRU_IS_BIG(product)) ? tru_product(a, b) : product;
}

/* For small numbers: `a * b`, or else a small number that is congruent to it modulo `m`, or TRU_NO_ROOM. */
static TRU_INLINE tru_word tru_congruent(tru_word a, tru_word b, tru_word m)
{
    tru_word product = tru_small_product(a, b);
    if (!TRU_IS_BIG(product)) return product;
{%- if wide %}
#ifdef TRU_HAS_DOUBLE_WORD
    if ((a | b) >= 0 && m > 0) return (tru_word)((tru_double_word)(tru_uword)a * (tru_uword)b % (tru_uword)m);
#endif
{%- endif %}
    (void)m;
    return TRU_NO_ROOM;
}

#define TRU_ARE_NATURAL(a, b) (((tru_uword)(a) | (tru_uword)(b)) <= (tru_uword)TRU_SMALL)

static TRU_INLINE tru_word tru_quotient(tru_word a, tru_word b)
{
    return TRU_RARELY(!TRU_ARE_NATURAL(a, b)) ? tru_divide(a, b, 0) : (tru_word)((tru_uword)a / (tru_uword)b);
}

static TRU_INLINE tru_word tru_remainder(tru_word a, tru_word b)
{
    return TRU_RARELY(!TRU_ARE_NATURAL(a, b)) ? tru_divide(a, b, 1) : (tru_word)((tru_uword)a % (tru_uword)b);
}

#define TRU_COMPARE(a, relation, b) (TRU_RARELY(TRU_IS_BIG(b)) ? tru_compare(a, b) relation 0 : (a) relation (b))

/* A big integer from the input, which compiled code is about to ask for again, or 0. */
static tru_word tru_awaited;

static tru_word tru_next_integer(void)
{
    tru_word value = tru_awaited;
    tru_awaited = 0;
    return value ? value : tru_next_small();
}

/* How often the same statements have asked for room. */
static int tru_tries;

/* Collects, with `count` roots and the stacks' arrays up to these cells, and finishes any integer
 * that is half read. */
static TRU_NOINLINE void tru_make_room(int count, tru_word extent0, tru_word extent1)
{
    if (++tru_tries > 2) return;
    tru_depth[0] = extent0;
    tru_depth[1] = extent1;
{%- if tape %}
    tru_left = tru_right = 0;
{%- endif %}
{%- if roots > 0 %}
    tru_root_count = count;
{%- else %}
    (void)count;
{%- endif %}
{%- if reads_integers %}
    if (!tru_begun) tru_collect();
    else if ((tru_awaited = tru_finish_integer()) == TRU_NO_ROOM && tru_begun) tru_awaited = 0, tru_tries = 3;
{%- else %}
    tru_collect();
{%- endif %}
{%- if roots > 0 %}
    tru_root_count = 0;
{%- endif %}
    /* These statements alone make more garbage than is usual between collections. */
    if (tru_tries == 2) tru_heap_threshold = TRU_HEAP_WORDS;
}

/* Collecting has not helped. The bytecode keeps fewer numbers, so it may yet find room. */
#define TRU_IS_OUT_OF_ROOM() (tru_tries > 2)
