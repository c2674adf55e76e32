{#- Person-years and births by age, union status and duration.

    The table that the duration-based rates of Hoem, Jalovaara and Mureşan
    (2013) are computed from. Cells in which nobody lived are absent.

    Rows: age, union_status, duration
    Needs: women
    Options: ages, age_width, period, pool, last_months
    Columns:
    age_width: years of age in the group
    person_years: weighted years lived
    births: weighted live births; NULL if no children are loaded
-#}
{%- set first, last = options.ages or (15, 49) %}
{%- set width = options.age_width or 1 %}
with grouped as (
    select
        *,
        {{ age_slot("age") }} as slot
    from {{ ref("history_cells") }}
    where age between {{ first }} and {{ last }}
)

select
    {{ keys }},
    greatest(slot, {{ [first, 15] | max }}) as age,
    union_status,
    duration,
    least(slot + {{ width }}, {{ [last + 1, 50] | min }}) - greatest(slot, {{ [first, 15] | max }}) as age_width,
    sum(person_years) as person_years,
    {{ strict_sum("births") }} as births
from grouped
group by {{ keys }}, slot, union_status, duration
