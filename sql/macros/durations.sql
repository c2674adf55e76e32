{#- What tells one duration TFR from another. -#}
{% set union_columns = ["union_status", "married_in_year"] + only_if(options.by_union_order, "union_order") %}

{#- The age at which histories are censored, and the durations that a TFR sums. -#}
{% set censor_age = options.censor_age or 45 %}

{% macro horizon() -%}
case when union_status = 'never_in_union' then {{ censor_age }} - 15 else {{ options.horizon or 15 }} end
{%- endmacro %}

{% set _first_years = "cast([%s] as integer[])" % literals(options.cohabitation_groups | map("string")) %}

{#- Rows of known status below the censoring age, with their unions grouped as the options ask. -#}
{% macro grouped_unions(source, keep_unknown=false) -%}
(
    select
        * replace (
            {% if options.cohabitation_groups -%}
            list_transform(range(1, {{ open_end }}), lambda own: list_max(list_filter({{ _first_years }}, lambda first: first <= own)))[married_in_year]
            {%- else %}married_in_year{% endif %} as married_in_year,
            case when union_order = 1 then 'first' when union_order > 1 then 'later' end as union_order
        ),
        married_in_year as own_year
    from {{ source }}
    where {{ "union_status <> 'unknown' and " if not keep_unknown }}age >= 15 and age < {{ censor_age }}
)
{%- endmacro %}

{#- The last year of the row's group of years; NULL for the open one. -#}
{% macro married_in_year_to() -%}
{%- if options.cohabitation_groups -%}
(list_min(list_filter({{ _first_years }}, lambda first: first > married_in_year)) - 1)
{%- else -%}
married_in_year
{%- endif -%}
{%- endmacro %}

{#- Births and person-years by `unions` and duration, below the censoring age. -#}
{% macro by_duration(unions) -%}
with every_status as (
    select
        {{ keys.plus(*unions) }},
        duration,
        {{ horizon() }} as horizon,
        sum(person_years) as person_years,
        sum(unweighted_person_years) as unweighted_person_years,
        {{ strict_sum("births") }} as births,
        sum(person_years * (own_year - 0.5)) as years_before_marriage,
        min(doubts) as doubts
    from {{ grouped_unions(ref("history_cells"), keep_unknown=true) }}
    group by {{ keys.plus(*unions) }}, duration
),

known as (
    select * replace (
        {% call sentences() %}
        doubts, case when bool_or(union_status = 'unknown') over (partition by {{ keys }}) then 'leaves out women of unknown status' end
        {% endcall %} as doubts
    )
    from every_status
    qualify union_status <> 'unknown'
)

select * from {{ with_load_doubts("known", ["births", "populations"], recorded=true) }}
{%- endmacro %}
