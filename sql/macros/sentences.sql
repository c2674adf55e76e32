{#- Doubts, caveats and notes are sentences joined by '; ', or NULL if there is none. No sentence holds a '; '.

    DuckDB plans the first argument of nullif and array_to_string twice, so the steps of every measure keep it short.
-#}

{#- The sentences that apply, joined. -#}
{% macro sentences() -%}
nullif(concat_ws('; ', {{ caller() | trim }}), '')
{%- endmacro %}

{#- An aggregate: the sentences of all rows, each once and in a fixed order. -#}
{% macro merged(doubts) -%}
{{ sorted_once("string_agg(%s, '; ')" % doubts) }}
{%- endmacro %}

{% macro sorted_once(text) -%}
list_aggregate(list_sort(list_distinct(string_split({{ text }}, '; '))), 'string_agg', '; ')
{%- endmacro %}

{% macro absent_rows(what) -%}
'some rows of {{ what }} are absent, and count as 0'
{%- endmacro %}

{% set wide_groups = "'some age groups are over five years wide'" %}

{#- The sentences of a text, each once, in their order. -#}
{% macro each_once(text) -%}
{%- set all = "string_split(%s, '; ')" % text -%}
list_aggregate(list_select(
        {{ all }}, list_filter(range(1, len({{ all }}) + 1), lambda place: list_position({{ all }}, {{ all }}[place]) = place)
    ), 'string_agg', '; ')
{%- endmacro %}

{#- An aggregate: the first few values in order, and how many more there are. -#}
{% macro listed(value, most=12) -%}
coalesce(array_to_string(list_sort(list({{ value }}))[1:{{ most }}], ', ') || case when count({{ value }}) > {{ most }}
    then format(' and {:,} more', count({{ value }}) - {{ most }}) else '' end, 'none')
{%- endmacro %}
