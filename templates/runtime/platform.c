#include <limits.h>
#include <stddef.h>

/* Only the parts in use are here, so what reads a variable may be gone while what sets it stays. */
#if defined(__clang__)
#pragma clang diagnostic ignored "-Wunknown-warning-option"
#pragma clang diagnostic ignored "-Wunused-but-set-global"
#endif

{% if wide -%}
typedef long long tru_word;
typedef unsigned long long tru_uword;
{%- else -%}
#if INT_MAX >= 2147483647L
typedef int tru_word;
typedef unsigned tru_uword;
#else
typedef long tru_word;
typedef unsigned long tru_uword;
#endif
{%- endif %}

#define TRU_WORD_BYTES {% if wide %}8{% else %}4{% endif %}

/* Picks a default size for an address space of 16, 32 or 64 bits. */
#if INT_MAX < 2147483647L
#define TRU_SIZED(tiny, medium, large) (tiny)
#elif defined(_WIN64) || defined(__LP64__) || LONG_MAX / 2 > 2147483647L
#define TRU_SIZED(tiny, medium, large) (large)
#else
#define TRU_SIZED(tiny, medium, large) (medium)
#endif

/* Whether an array outgrows the address space, where a cast would silently shrink it. */
#define TRU_TOO_MANY(count, size) TRU_SIZED((count) > 65535L / (size), (count) > 2147483647L / (size), 0)

{% if let Some(cells) = stack_size -%}
#ifndef TRU_STACK_SIZE
#define TRU_STACK_SIZE {{ cells }}
#endif
{%- endif %}

#if defined(__GNUC__)
#define TRU_INLINE __inline__ __attribute__((always_inline))
#elif defined(_MSC_VER)
#define TRU_INLINE __inline
#else
#define TRU_INLINE
#endif

#if defined(__GNUC__)
#define TRU_NOINLINE __attribute__((noinline))
#elif defined(_MSC_VER)
#define TRU_NOINLINE __declspec(noinline)
#else
#define TRU_NOINLINE
#endif

/* Marks a function whose speed never matters, so that it can be compiled with less effort. */
#if defined(__GNUC__)
#define TRU_COLD __attribute__((cold, noinline))
#else
#define TRU_COLD TRU_NOINLINE
#endif

/* Marks a function whose speed matters, though only a cold one may call it. */
#if defined(__GNUC__)
#define TRU_HOT __attribute__((hot, noinline))
#else
#define TRU_HOT TRU_NOINLINE
#endif

#if defined(__GNUC__)
#define TRU_RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define TRU_RARELY(condition) (condition)
#endif

/* Keeps a well-predicted branch from becoming a conditional move. */
#if defined(__GNUC__)
#define TRU_KEEP_BRANCH() __asm__ __volatile__("")
#else
#define TRU_KEEP_BRANCH() ((void)0)
#endif

/* C++ may drop a loop that does nothing, even one that never ends. */
#if defined(__cplusplus) && defined(__GNUC__)
#define TRU_REPEAT(label) do { __asm__ __volatile__(""); goto label; } while (0)
#else
#define TRU_REPEAT(label) goto label
#endif
