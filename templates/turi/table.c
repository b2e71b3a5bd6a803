{% if !table.is_empty() -%}
/* The program is a table. Its loops are also compiled, to functions that keep values in locals and
 * report no error of arithmetic or of the stacks: when a guard fails, they put the stacks as they
 * were at an earlier row, and the table carries on from there. */
typedef struct {
    unsigned char op;
    /* The compiled code that starts here, counted from 1, or 0. */
    unsigned short region;
#if INT_MAX >= 2147483647L
    unsigned line, column;
#else
    unsigned long line, column;
#endif
    /* A literal, the index of a float, or the row to go to. */
    tru_word operand;
} tru_instruction;

enum {
{%- for name in table %}
    TRU_{{ name|upper }}{% if !loop.last %},{% endif %}
{%- endfor %}
};

static size_t tru_next_row;

{% if regions > 0 -%}
/* Besides 0 to stop, compiled code returns one of these. */
enum { TRU_DONE = 1, TRU_GAVE_UP };

#define TRU_GUARD(holds, label) if (TRU_RARELY(!(holds))) goto label

static int tru_leave(tru_cell *row, size_t next, int status)
{
    tru_row = row;
    tru_next_row = next;
    return status;
}

/* The versions of a region, from the fastest to the one for any values, and then NULL. */
typedef int (*const tru_versions[4])(void);

/* Runs compiled code while there is some that gets further. One that gives up is not tried again. */
static unsigned char tru_version_in_use[{{ regions }}];
static int tru_run_compiled(const tru_instruction *code, tru_versions *regions)
{
    while (code[tru_next_row].region) {
        size_t start = tru_next_row, region = code[start].region - 1u;
        int version = tru_version_in_use[region], status = regions[region][version]();
        if (!status) return 0;
        tru_message = NULL;
        if (status == TRU_GAVE_UP && regions[region][version + 1]) tru_version_in_use[region]++;
        else if (tru_next_row == start) break;
    }
    return 1;
}
{%- endif %}

static int tru_follow(const tru_instruction *code
    {%- if regions > 0 %}, tru_versions *regions{% endif %}
    {%- if table.contains(&"push_float") %}, const double *floats{% endif %})
{
{%- if regions > 0 %}
    size_t i;
    for (i = 0; i < sizeof tru_version_in_use; i++) tru_version_in_use[i] = 0;
{%- endif %}
    tru_reset();
    for (tru_next_row = 0;;) {
        const tru_instruction *row;
        int done = 1;
{%- if regions > 0 %}
        if (code[tru_next_row].region && !tru_run_compiled(code, regions)) return 0;
{%- endif %}
        row = code + tru_next_row++;
        switch (row->op) {
{%- for name in table %}
        case TRU_{{ name|upper }}:
{%- if *name == "stop" %} return 1;
{%- else if *name == "push" %} done = tru_op_push(row->operand); break;
{%- else if *name == "push_float" %} done = tru_op_push_float(floats[row->operand]); break;
{%- else if *name == "end_while" %} tru_next_row = (size_t)row->operand; break;
{%- else if *name == "while" %}
            done = tru_op_test();
            if (!tru_tested) tru_next_row = (size_t)row->operand;
            break;
{%- else %} done = tru_op_{{ name }}(); break;
{%- endif %}
{%- endfor %}
        }
        TRU_TRY(done, row->line, row->column);
    }
}
{%- endif %}
