{#- TFR, total marital fertility rate and "another total fertility rate".

    From the Hong Kong paper "Another Total Fertility Rate". aTFR is the number
    of children of a woman who marries at this year's first-marriage rates, stays
    married and bears children at this year's marital rates. It leaves out births
    outside marriage, and the note says so where they are over 15% of births.

    Needs: births by status, populations by status, marriages
    Options: ages, age_width, period, pool, last_months, lag_months
    Columns:
    tfr: total fertility rate
    tmfr: sum of the marital rates over ages 20-49
    atfr: sum over ages 15-49 of marital_rate times atfr_weight
    note: why a figure is NULL, or what it leaves out
-#}
with sums as (
    select
        {{ keys }},
        {{ strict_sum("counted_rate", "filter (where age >= 20)") }} as tmfr,
        {{ strict_sum("case when atfr_weight = 0 then 0 else counted_rate * atfr_weight end") }} as atfr,
        count(atfr_weight) = count(*) as has_weights
    from {{ ref("marital_schedule") }}
    group by {{ keys }}
),

support as (
    select
        {{ keys }},
        {{ spans("women > 0") }} as spanned,
        {{ why_no_total("marital_births", "wives", "marital births", "married women") }} as why_null,
        1 - {{ ratio("sum(births * (" ~ marital_ratio() ~ "))", "sum(births) filter (where " ~ marital_ratio() ~ " is not null)") }} as outside_marriage
    from {{ ref("fertility_cells") }}
    group by {{ keys }}
),

marriages as (
    select
        {{ keys }},
        {{ spans("coalesce(people, never_married) > 0") }} as marriages_spanned,
        {{ why_no_total("first_marriages", "never_married", "first marriages", "never-married women") }} as why_no_weights
    from {{ ref("marriage_cells") }}
    where sex = 'female' and age < 50
    group by {{ keys }}
),

figures as (
    select
        * exclude (tmfr, atfr),
        case when spanned then sums.tmfr end as tmfr,
        case when spanned and marriages_spanned then sums.atfr end as atfr
    from {{ ref("tfr") }}
    inner join support using ({{ keys }})
    left join sums using ({{ keys }})
    left join marriages using ({{ keys }})
)

select
    {{ keys }},
    tfr,
    tmfr,
    atfr,
    {% call note() %}
    case when tfr is null or atfr is not null then note end,
    case when tfr is not null and (tmfr is null or (atfr is null and has_weights and marriages_spanned)) then why_null end,
    case
        when marriages_spanned is null then 'no marriages are loaded'
        when not (has_weights and marriages_spanned) then why_no_weights
    end,
    case
        when outside_marriage > 0.15
            then format('aTFR leaves out the {:.0f}% of births that are outside marriage', 100 * outside_marriage)
    end
    {% endcall %} as note
from figures
