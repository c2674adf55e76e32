{#- Total fertility rates for the years before a census, by the own-children method.

    Rows: census_year
    Needs: households or mother_child
    Options: ages, age_width, period, pool
    Columns:
    census_year: the year of the census
    tfr: children per woman: the sum of the rates of own_children
    age_from: first age with exposure
    age_to: last age with exposure
    note: why the TFR is NULL, or what it leaves out
-#}
with totals as (
    select
        {{ keys }},
        census_year,
        {{ total_rate("births", "women") }} as tfr,
        {{ coverage("births", "women") }},
        {{ why_no_total("births", "women", "births", "women") }} as why_null
    from {{ ref("own_children_cells") }}
    group by {{ keys }}, census_year
)

select
    {{ keys }},
    census_year,
    tfr,
    age_from,
    age_to,
    {% call note() %}
    case when tfr is null then why_null end,
    {{ remarks("tfr", "births") }}
    {% endcall %} as note
from totals
