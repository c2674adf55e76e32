{#- A quotient that is NULL, never inf or NaN, where the divisor is 0. -#}
{% macro ratio(numerator, denominator) -%}
({{ numerator }}) / nullif({{ denominator }}, 0)
{%- endmacro %}

{#- A sum that is NULL if any term is: NaN carries the gap through. `clause` is a FILTER or an OVER. -#}
{% macro strict_sum(term, clause="") -%}
nullif(sum(coalesce({{ term }}, cast('nan' as double))){{ " " ~ clause if clause }}, cast('nan' as double))
{%- endmacro %}

{#- A sum without its last digits, which follow the order of its terms. They must not decide a tie in a note. -#}
{% macro settled(figure) -%}
round({{ figure }}, 8)
{%- endmacro %}

{#- A count as it reads in a message: 1,234 or 0.25. -#}
{% macro in_words(count) -%}
rtrim(rtrim(format('{:,.2f}', {{ settled(count) }}), '0'), '.')
{%- endmacro %}
