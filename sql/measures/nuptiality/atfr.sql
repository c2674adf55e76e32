{#- TFR, total marital fertility rate and "another total fertility rate".

    From the Hong Kong paper "Another Total Fertility Rate". aTFR is the number
    of children of a woman who marries at this year's first-marriage rates, stays
    married and bears children at this year's marital rates. It leaves out births
    outside marriage, and the note says so where they are over 15% of births.

    Needs: births by status, populations by status, marriages
    Options: ages, age_width, period, pool, last_months, lag_months, se
    Reads:
    atfr: marital_births / wives from marital_schedule, needing ages 20-44 or those asked for, where atfr_weight is distinct from 0
    atfr: first_marriages / never_married from marriage_survival, needing ages 20-44 or those asked for, where single_before is distinct from 0
    tmfr: marital_births / wives from marital_schedule, ages 20-49, needing ages 20-44 or those asked for
    tfr: tfr from tfr
    Columns:
    tfr: total fertility rate
    tmfr: sum of the marital rates over ages 20-49
    atfr: sum over ages 15-49 of the marital rate f(x) times atfr_weight, 1 - (l(x) + l(x+1)) / 2
    se (with se): standard error of atfr
    tmfr_se (with se): standard error of tmfr
    note:
-#}
with sums as (
    select
        {{ keys }},
        sum(marital_rate) filter (where age >= 20) as tmfr,
        sum(marital_rate * atfr_weight) as atfr,
        {{ settled(ratio("100 * sum(births * (1 - marital_ratio))", "sum(births) filter (where marital_ratio is not null)")) }} as percent_outside
    from {{ ref("marital_schedule") }}
    group by {{ keys }}
)

select
    {{ keys }},
    tfr,
    tmfr,
    atfr,
    case
        when percent_outside > 15 then format('aTFR leaves out the {:.0f}% of births that are outside marriage', round(percent_outside))
    end as caveat
from {{ ref("tfr") }}
left join sums using ({{ keys }})
