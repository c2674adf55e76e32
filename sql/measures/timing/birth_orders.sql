{#- The TFR and the mean age at birth for each birth order.

    The rates divide by all women, so the orders sum to the TFR. Births of unknown
    order are spread over the known ones at their age.

    Rows: birth_order
    Needs: births by order, populations
    Options: ages, age_width, period, pool, last_months
    Columns:
    birth_order: 1, 2, and so on to an open last order
    tfr: children of this order per woman
    mean_age: mean of the age groups' midpoints, weighted by the order's rates
    note: why a figure is NULL, or what it leaves out
-#}
with totals as (
    select
        {{ keys }},
        birth_order,
        {{ total_rate("order_births", "women") }} as tfr,
        {{ weighted_ages("order_births", "women") }} as weighted_ages,
        {{ coverage("order_births", "women") }},
        {{ why_no_total("order_births", "women", "births by order", "women") }} as why_null
    from {{ ref("order_cells") }}
    group by {{ keys }}, birth_order
)

select
    {{ keys }},
    birth_order,
    tfr,
    {{ ratio("weighted_ages", "tfr") }} as mean_age,
    {% call note() %}
    case when tfr is null then why_null when tfr = 0 then 'no births, so no mean age' end,
    {{ remarks("tfr", "births") }}
    {% endcall %} as note
from totals
