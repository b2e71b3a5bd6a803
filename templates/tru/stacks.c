#ifndef TRU_STACK_SIZE
#define TRU_STACK_SIZE TRU_SIZED(512, 1048576L, 16777216L)
#endif

{% if let Some(depth) = most_depth -%}
/* This program never holds more than {{ depth }} values on a stack. */
#define TRU_CAPACITY {{ depth }}
{%- else -%}
#if TRU_TOO_MANY(TRU_STACK_SIZE, 2 * TRU_WORD_BYTES)
#error "the stacks are too large for this platform: lower --stack-size (or -DTRU_STACK_SIZE)"
#endif
#define TRU_CAPACITY ((tru_word)(TRU_STACK_SIZE))
{%- endif %}
{% include "runtime/bounds.c" %}

{% if tape -%}
/* Stacks grow upwards from index 1, so a stack's depth is the index of its top. Below that is padding,
 * which compiled code may use before it has tested the depth. Each stack has half of one array, so
 * that the tape can be laid over both. */
#define TRU_STACK_SPAN (TRU_CAPACITY + {{ padding + headroom + 1 }})

static tru_word tru_memory[2 * TRU_STACK_SPAN];

#define tru_stack0 (tru_memory + {{ padding }})

#define tru_stack1 (tru_memory + TRU_STACK_SPAN + {{ padding }})
{%- else if padding == 0 -%}
/* Stacks grow upwards from index 1, so a stack's depth is the index of its top. */
static tru_word tru_stack0[TRU_CAPACITY + {{ headroom + 1 }}];

static tru_word tru_stack1[TRU_CAPACITY + {{ headroom + 1 }}];
{%- else -%}
/* Stacks grow upwards from index 1, so a stack's depth is the index of its top. Below that is
 * padding, which compiled code may use before it has tested the depth. */
static tru_word tru_padded0[TRU_CAPACITY + {{ padding + headroom + 1 }}];
#define tru_stack0 (tru_padded0 + {{ padding }})

static tru_word tru_padded1[TRU_CAPACITY + {{ padding + headroom + 1 }}];
#define tru_stack1 (tru_padded1 + {{ padding }})
{%- endif %}

{% if tape -%}
/* The arrays that hold the stacks' tops: their own, or those of the tape's riders. */
static tru_word *tru_stacks[2];
{%- else -%}
static tru_word *const tru_stacks[2] = {tru_stack0, tru_stack1};
{%- endif %}

static tru_word tru_depth[2];

static int tru_selected;

/* Set before a large value is first stored. Until then, sums of cells need no test for overflow. */
static int tru_has_large_cell;
