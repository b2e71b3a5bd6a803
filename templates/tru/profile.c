/* For --profile: the rounds that each loop has run. A count that would overflow stays as it is. */
static tru_word tru_rounds[{{ counters }}];

#define TRU_MOST_ROUNDS ((tru_word)((tru_uword)-1 / 2))

/* The store is volatile, so that a signal finds it done. */
#define TRU_COUNT_ROUND(counter, local) \
    (*(volatile tru_word *)&tru_rounds[counter] = {% if wide %}++(local){% else %}(local) += (local) != TRU_MOST_ROUNDS{% endif %})

#define TRU_COUNT_STRIP(counter, rounds) \
    {% if wide %}(*(volatile tru_word *)&tru_rounds[counter] += (rounds)){% else %}tru_count_rounds(counter, rounds){% endif %}

static void tru_count_rounds(size_t counter, tru_word more)
{
    tru_word room = TRU_MOST_ROUNDS - tru_rounds[counter];
    if (more < 0) more = -more;
    *(volatile tru_word *)&tru_rounds[counter] += more < room ? more : room;
}

/* Each text is a run of pieces, which ends with a null pointer. */
static const char *const tru_profile_texts[] = {{ texts }};

/* For each counter: its line and column, then the texts that say what it counts and why that is a loop. */
static const unsigned long tru_profile_rows[][4] = {{ rows }};

static TRU_COLD void tru_log_profile_text(unsigned long start)
{
    const char *const *piece;
    for (piece = &tru_profile_texts[start]; *piece; piece++) tru_log_text(*piece);
}

static TRU_COLD void tru_log_aligned(tru_uword number, int width)
{
    tru_uword rest;
    for (rest = number; rest > 9; rest /= 10) width--;
    while (--width > 0) tru_log_text(" ");
    tru_log_digits(number, 1);
}

/* The sum of all the counts, each shifted right. It is all ones if a hundred times that would overflow. */
static TRU_COLD tru_uword tru_all_rounds(int shift)
{
    tru_uword total = 0;
    size_t counter;
    for (counter = 0; counter < {{ counters }}; counter++) {
        total += (tru_uword)tru_rounds[counter] >> shift;
        if (total > (tru_uword)TRU_MOST_ROUNDS / 100) return (tru_uword)-1;
    }
    return total;
}

/* Lists the ten hottest loops, less any with under one round in two hundred. */
static volatile int tru_is_profile_logged;
static TRU_COLD void tru_log_profile(void)
{
    tru_uword total, share;
    size_t counter, hottest;
    int row, shift = 0;
    if (tru_is_profile_logged) return;
    tru_is_profile_logged = 1;
    while ((total = tru_all_rounds(shift)) == (tru_uword)-1) shift++;
    tru_log_text(total ? "share         rounds loop\n" : "no loop ran round by round\n");
    for (row = 0; total && row < 10; row++) {
        for (hottest = counter = 0; counter < {{ counters }}; counter++)
            if (tru_rounds[counter] > tru_rounds[hottest]) hottest = counter;
        share = (((tru_uword)tru_rounds[hottest] >> shift) * 100 + total / 2) / total;
        if (!tru_rounds[hottest] || (row && !share)) break;
        tru_log_aligned(share, 4);
        tru_log_text("%25 ");
        tru_log_aligned((tru_uword)tru_rounds[hottest], 14);
        tru_log_text(" ");
        tru_log_position(tru_profile_rows[hottest][0], tru_profile_rows[hottest][1]);
        tru_log_profile_text(tru_profile_rows[hottest][2]);
        tru_log_profile_text(tru_profile_rows[hottest][3]);
        tru_rounds[hottest] = 0;
    }
}

#if (defined(TRU_POSIX) && !defined(__wasi__)) || defined(_WIN32)
#include <signal.h>

/* Reports, and then dies of the signal as any program would. */
static TRU_COLD void tru_on_signal(int number)
{
    tru_log_profile();
    signal(number, SIG_DFL);
    raise(number);
}

#define TRU_REPORT_ON(number) if (signal(number, tru_on_signal) == SIG_IGN) signal(number, SIG_IGN)
#else
#define TRU_REPORT_ON(number) (void)0
#endif

static int tru_profiled_program(void);

static int tru_program(void)
{
    (void)tru_count_rounds;
    TRU_REPORT_ON(SIGINT);
    TRU_REPORT_ON(SIGTERM);
#if defined(SIGPIPE)
    TRU_REPORT_ON(SIGPIPE);
#endif
    tru_profiled_program();
    tru_flush();
    tru_log_profile();
    return 0;
}
