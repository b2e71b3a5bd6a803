{% include "values.c" %}

{% include "stacks.c" %}

{% include "small.c" %}

{% if floats -%}
{% include "doubles.c" %}

{% include "ratio.c" %}

{% include "power.c" %}

{% include "whole.c" %}
{%- endif %}

{% include "any.c" %}

{% include "instructions.c" %}

{% include "table.c" %}
