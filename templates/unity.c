/* Where another library came before this one in the translation unit, its private names are taken. */
#ifdef TRU_NAMES_ARE_TAKEN
{%- for name in renamed %}
#define {{ name }} {{ library }}_{{ name }}
{%- endfor %}
#endif
{%- for name in settings %}
#ifdef {{ name }}
#define {{ library }}_WAS_GIVEN_{{ name }}
#endif
{%- endfor %}
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 5)
#pragma GCC diagnostic push
#endif

{{ c }}

/* Leaves the rest of the translation unit as it was found. */
#if defined(__clang__) || (defined(__GNUC__) && __GNUC__ >= 5)
#pragma GCC diagnostic pop
#endif
{%- for name in macros %}
#undef {{ name }}
{%- endfor %}
{%- for name in settings %}
#ifndef {{ library }}_WAS_GIVEN_{{ name }}
#undef {{ name }}
#endif
{%- endfor %}
#ifdef TRU_NAMES_ARE_TAKEN
{%- for name in renamed %}
#undef {{ name }}
{%- endfor %}
#else
#define TRU_NAMES_ARE_TAKEN
#endif
