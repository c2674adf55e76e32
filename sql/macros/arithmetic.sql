{#- A quotient that is NULL, never inf or NaN, where the divisor is 0. -#}
{% macro ratio(numerator, denominator) -%}
({{ numerator }}) / nullif({{ denominator }}, 0)
{%- endmacro %}

{#- A sum that is NULL if any term is. `clause` is a FILTER or an OVER. -#}
{% macro strict_sum(term, clause="") -%}
{%- set clause = " " ~ clause if clause else "" -%}
case when count({{ term }}){{ clause }} = count(*){{ clause }} then sum({{ term }}){{ clause }} end
{%- endmacro %}

{#- The remarks that apply, joined into one note; NULL if none does. -#}
{% macro note() -%}
nullif(concat_ws('; ', {{ caller() | trim }}), '')
{%- endmacro %}

{#- A count as it reads in a message: 1,234 or 0.25. -#}
{% macro in_words(count) -%}
regexp_replace(format('{:,.2f}', cast({{ count }} as double)), '\.?0+$', '')
{%- endmacro %}
