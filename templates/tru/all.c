{% include "stacks.c" %}

{% include "bytes.c" %}

{% include "tape.c" %}

{% include "search.c" %}

{% include "memory.c" %}

{% include "read.c" %}

{% include "cursor.c" %}

{% include "chain.c" %}

{% include "debug.c" %}

{% include "instructions.c" %}

{% include "words.c" %}

{% include "regions.c" %}

{% include "exact.c" %}
