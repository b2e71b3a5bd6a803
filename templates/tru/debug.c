{% if library -%}
/* A library has no standard error to write to. */
#define tru_breakpoint(line, column) 1

/* Every run-time error comes here, so that a debugger can break on it. */
static void tru_stop(unsigned long line, unsigned long column)
{
    tru_at(line, column);
}

#define TRU_PAUSE() (void)0
{%- else -%}
static int tru_log(const char *text)
{
    if (!tru_flush()) return 0;
    tru_log_text(text);
    return 1;
}

static void tru_log_number(tru_word number)
{
    tru_magnitude x;
    size_t i;
    tru_measure(&x, number);
    if (number <= 0) tru_log_text(number ? "-" : "0");
    for (i = x.length; i--;) tru_log_digits(x.limbs[i], i + 1 < x.length ? TRU_LIMB_DIGITS : 1);
}

/* Ends a line with both stacks from the bottom up: their top `most` values, or all for 0. */
static int tru_log_stacks(int most)
{
    int side;
    tru_log_text(" |");
    for (side = 0; side < 2; side++) {
        tru_word depth = tru_depth[side]{% if tape %} + tru_on_tape(side){% endif %};
        tru_word i = most && depth > most ? depth - most + 1 : 1;
        tru_log_text(side == tru_selected ? " *" : " ");
        tru_log_text(side ? "1:[" : "0:[");
        if (i > 1) tru_log_text("...");
        for (; i <= depth; i++) {
            if (i > 1) tru_log_text(" ");
{%- if tape %}
            if (i > tru_on_tape(side)) tru_log_number(tru_stacks[side][i - tru_on_tape(side)]);
            else tru_log_number(TRU_CELL(side ? tru_length + 1 - i : i));
{%- else %}
            tru_log_number(tru_stacks[side][i]);
{%- endif %}
        }
        tru_log_text("]");
    }
    tru_log_text("\n");
    return 1;
}

static int tru_breakpoint(unsigned long line, unsigned long column)
{
    if (!tru_flush()) return 0;
    tru_log_position(line, column);
    tru_log_text("breakpoint");
    tru_log_stacks(0);
    return !TRU_IS_TERMINAL(0) || tru_skip_line();
}

/* Reports a run-time error and the stacks. Every error comes here, so that a debugger can break on it. */
static void tru_stop(unsigned long line, unsigned long column)
{
    tru_at(line, column);
{%- if chain.is_some() %}
    tru_log_uses();
{%- endif %}
    tru_flush();
    tru_log_error();
    if (!tru_line) return;
    tru_log_position(tru_line, tru_column);
    tru_log_text("note: stacks");
    tru_log_stacks({{ crate::languages::tru::interpreter::SHOWN_AFTER_ERROR }});
}

/* A debugger stops at this signal, and without one it does nothing. On x86 it is raised in place,
 * so that the stop is at the line of the source and not within the C library. */
#if defined(__unix__) || (defined(__APPLE__) && defined(__MACH__))
#include <signal.h>
static void tru_carry_on(int number)
{
    (void)number;
}
#if defined(__GNUC__) && (defined(__x86_64__) || defined(__i386__))
#define TRU_PAUSE() signal(SIGTRAP, tru_carry_on); __asm__ __volatile__("int3")
#else
#define TRU_PAUSE() signal(SIGTRAP, tru_carry_on); raise(SIGTRAP)
#endif
#else
#define TRU_PAUSE() (void)0
#endif
{%- endif %}

/* What -g and --trace need to put the stacks back: a failed instruction may have popped a value. */
static tru_word tru_depth_before;

/* Runs an instruction. If it fails, the stacks are as they were, and `pause` follows the report. */
#define TRU_WATCH(call, line, column, pause) \
    do { \
        tru_depth_before = tru_depth[tru_selected]; \
        if (!(call)) { \
            tru_depth[tru_selected] = tru_depth_before; \
            tru_stop(line, column); \
            pause; \
            return 0; \
        } \
    } while (0)

#define TRU_TRACED(call, line, column) TRU_WATCH(call, line, column, (void)0)

#define TRU_DEBUG(call, line, column) TRU_WATCH(call, line, column, TRU_PAUSE())
