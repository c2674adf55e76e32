{#- What tells one duration TFR from another. -#}
{% set union_columns = ["union_status", "married_in_year"] + ["union_order"] * options.by_union_order %}

{#- The age at which histories are censored, and the durations that a TFR sums. -#}
{% set censor_age = options.censor_age or 45 %}

{% macro horizon() -%}
case when union_status = 'never_in_union' then {{ censor_age - 15 }} else {{ options.horizon or 15 }} end
{%- endmacro %}

{#- Rows of known status below the censoring age, with their unions grouped as the options ask. -#}
{% macro grouped_unions(source) -%}
{%- set groups = options.cohabitation_groups -%}
(
    select
        * replace (
            {% if groups -%}
            case{% for first in groups | reverse %} when married_in_year >= {{ first }} then {{ first }}{% endfor %} end
            {%- else %}married_in_year{% endif %} as married_in_year,
            case when union_order = 1 then 'first' when union_order > 1 then 'later' end as union_order
        ),
        married_in_year as own_year
    from {{ source }}
    where union_status <> 'unknown' and age < {{ censor_age }}
)
{%- endmacro %}

{#- The last year of the row's group of years; NULL for the open one. -#}
{% macro married_in_year_to() -%}
{%- set groups = options.cohabitation_groups -%}
{%- if groups | length > 1 -%}
case married_in_year{% for first in groups[:-1] %} when {{ first }} then {{ groups[loop.index] - 1 }}{% endfor %} end
{%- else -%}
{{ "cast(null as integer)" if groups else "married_in_year" }}
{%- endif -%}
{%- endmacro %}
