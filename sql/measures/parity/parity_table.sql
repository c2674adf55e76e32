{#- Period fertility table: women who have each child at the year's rates for their age and parity.

    As in the Human Fertility Database. Women by parity are loaded, built up from the
    cohorts' births by order, or counted in histories. A grouped rate holds at each age
    of its group. In published tables, the rate of 5 women or fewer counts as 0.

    Rows: age, parity
    Needs: births by order, populations by parity or 36 years running, or else women and their children
    Options: ages, age_width, period, pool, last_months, cohort_rule
    Reads:
    rate, probability, births, exposure: order_births, parity_women from parity_survival, at each age
    survivors, births: order_births / women, parity_women from parity_survival, before each age
    Columns:
    parity: births so far: 0, 1, and so on to an open last one
    rate: births of the next order per woman-year at the parity, m(x)
    probability: chance of that birth within the year of age, q(x) = m / (1 + m / 2)
    survivors: share of the table's women at the parity at exact age x, l(x)
    births: births of the next order per woman of the table, b(x)
    exposure: woman-years at the parity, a group's shared evenly over its ages; if the cohort is year minus age, the women at the start of the year of age
-#}
with by_parity as (
    select
        {{ keys }},
        age,
        last_parity,
        left_out,
        is_known,
        was_known,
        is_impossible,
        unweighted_women,
        unnest({{ parities }}) as place,
        {%- for name in ["rate", "q", "l", "b", "is_few"] %}
        {{ each_parity(name) }},
        {%- endfor %}
        {{ each_parity("women", "exposure") }},
        {{ each_parity("unweighted_women", "unweighted_exposure") }}
    from {{ ref("parity_survival") }}
    where listed or women > 0 or (given and unweighted_women is null)
)

select
    {{ keys }},
    age,
    {{ parity_label("place") }} as parity,
    rate,
    case when rate >= 2 then 1 when rate is not null then q end as probability,
    case when was_known then l end as survivors,
    case when was_known and is_known and not left_out then b end as births,
    exposure,
    {% call sentences() %}
    case
        when exposure = 0 then 'there are no women of this parity'
        when is_few then 'the rate of 5 women or fewer counts as 0'
        when unweighted_exposure < {{ thin_years }} - 1e-8 then 'thin sample: fewer than {{ thin_years }} woman-years'
    end,
    case when not (was_known and is_known) then 'some rate at this or a younger age is not known' end,
    {{ starts_late() }}
    {% endcall %} as caveat
from by_parity
where place <= last_parity
