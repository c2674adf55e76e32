{#- The parity- and age-adjusted TFR: the births of the period fertility table, by order.

    Unlike the TFR, it does not depend on how many women have already had each child.
    One less its first order is the childlessness that the year's rates imply.

    Rows: birth_order
    Needs: births by order, populations by parity or 36 years running
    Options: ages, age_width, period, pool, last_months, cohort_rule
    Reads:
    patfr, mean_age: order_births / women, parity_women from parity_survival, needing ages 20-44 or those asked for
    Columns:
    birth_order: 1, 2, and so on to an open last order, or all
    patfr: children of this order per woman of the table
    mean_age: mean age at those births
-#}
with orders as (
    select
        *,
        unnest([concat({{ as_number("parity") }} + 1, case when parity like '%+' then '+' end), 'all']) as birth_order
    from {{ ref("parity_survival") }}
)

select
    {{ keys }},
    birth_order,
    {{ strict_sum("table_births") }} as patfr,
    sum((age + 0.5) * table_births) / nullif(patfr, 0) as mean_age,
    {{ settled("100 * sum(table_births) filter (where unweighted_parity_women < %s) / nullif(patfr, 0)" % (thin_years / 5)) }} as percent_thin,
    {% call sentences() %}
    case when patfr is null and bool_or(is_impossible) then 'many births have no women at the parity before' end,
    case when patfr = 0 then 'the table has no such births' end,
    case
        when patfr is not null and bool_or(is_too_few and survivors > 0.01 and not marginal)
            then 'at some ages the parity before has too few women for a rate, which counts as 0'
    end,
    case
        when percent_thin > 10
            then format('thin sample: {:.0f}% of it comes from rates that rest on fewer than {{ thin_years // 5 }} woman-years', round(percent_thin))
    end,
    {{ starts_late() }}
    {% endcall %} as caveat
from orders
group by {{ keys }}, birth_order
