{#- Period fertility table: women who have each child at the year's rates for their age and parity.

    As in the Human Fertility Database. Women by parity are loaded, built up from the
    cohorts' births by order, or counted in histories. A grouped rate holds at each age
    of its group. In published tables, the rate of 5 women or fewer counts as 0.

    Rows: age, parity
    Needs: births by order, populations by parity or 36 years running
    Options: ages, age_width, period, pool, last_months, cohort_rule
    Reads:
    rate, probability: order_births / parity_women from parity_cells, at each age
    survivors: order_births / women, parity_women from parity_survival, before each age
    births: order_births / women, parity_women from parity_survival, up to each age
    Columns:
    parity: births so far: 0, 1, and so on to an open last one
    rate: births of the next order per woman-year at the parity, m(x)
    probability: chance of that birth within the year of age, q(x) = m / (1 + m / 2)
    survivors: share of the table's women at the parity at exact age x, l(x)
    births: births of the next order per woman of the table, b(x)
    exposure: woman-years observed at the parity; if the cohort is year minus age, the women at the start of the year of age
-#}
select
    {{ keys }},
    age,
    parity,
    rate,
    probability,
    survivors,
    case when not left_out then table_births end as births,
    parity_women as exposure,
    {% call sentences() %}
    case when is_too_few and parity_women > 0 then 'the rate of 5 women or fewer counts as 0' end,
    case when table_births is null and is_too_few is not null then 'some rate at this or a younger age is not known' end,
    {{ starts_late() }}
    {% endcall %} as caveat
from {{ ref("parity_survival") }}
where listed or women > 0
