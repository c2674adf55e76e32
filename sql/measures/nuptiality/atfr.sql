{#- TFR, total marital fertility rate and "another total fertility rate".

    From the Hong Kong paper "Another Total Fertility Rate". aTFR is the number
    of children of a woman who marries at this year's first-marriage rates, stays
    married and bears children at this year's marital rates. It leaves out births
    outside marriage, and the note says so where they are over 15% of births.

    The paper ends by asking for divorce to be added. That figure needs histories or a table
    of divorces, and in other datasets it is NULL without a note.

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
    atfr_with_divorce: the same for a woman who also divorces and remarries at the year's rates; in histories every end of a marriage counts
-#}
-- noqa: disable=PRS,LT02
{# Replicates serve the standard errors, and the figure with divorce has none. #}
{%- set with_divorce = "shift" not in keys.names %}
{%- set rates = {
    "never_to_married": "least(coalesce(first_marriage_rate, 0), 2)", "married_to_after": "divorce_rate", "after_to_married": "remarriage_rate"
} %}
with
{%- if with_divorce %}
by_law as (
    select
        {{ keys }},
        age,
        single_before,
        {%- for move in union_moves %}
        {{ rates.get(move, 0) }} as {{ move }},
        {%- endfor %}
        case when rates.age is null then 'no divorces are loaded' else fault end as fault,
        rates.doubts
    from {{ ref("marital_schedule") }}
    left join {{ ref("divorce_rates") }} as rates using ({{ keys }}, age)
    where atfr_weight is not null and ({{ has_divorces }} or dataset in (select dataset from fertdb_store.record_sets))
),

-- Of the women who have married in the table of the three legal states, the share who are married.
still_married as (
    select
        {{ keys }},
        age,
        first_fault,
        doubts,
        case when years_at_age[4] = 0 then 1 else years_at_age[3] / (years_at_age[3] + years_at_age[4]) end as still_married
    from {{ at_each_age(multistate("by_law", married_at_start="1 - arg_min(single_before, age)", also=merged("doubts") ~ " as doubts")) }}
),
{% endif %}
sums as (
    select
        {{ keys }},
        sum(marital_rate) filter (where age >= 20) as tmfr,
        sum(marital_rate * atfr_weight) as atfr,
        {%- if with_divorce %}
        case when count(first_fault) = 0 then sum(marital_rate * atfr_weight * still_married) end as atfr_with_divorce,
        coalesce('no atfr_with_divorce: ' || min(first_fault), min(still_married.doubts)) as about_divorce,
        {%- endif %}
        {{ settled(ratio("100 * sum(births * (1 - marital_ratio))", "sum(births) filter (where marital_ratio is not null)")) }} as percent_outside
    from {{ ref("marital_schedule") }}
    {%- if with_divorce %}
    left join still_married using ({{ keys }}, age)
    {%- endif %}
    group by {{ keys }}
)

select
    {{ keys }},
    tfr,
    tmfr,
    atfr,
    {%- if with_divorce %}
    atfr_with_divorce,
    {%- endif %}
    {% call sentences() %}
    case
        when percent_outside > 15 then format('aTFR leaves out the {:.0f}% of births that are outside marriage', round(percent_outside))
    end{{ ", case when atfr is not null then about_divorce end" if with_divorce }}
    {% endcall %} as caveat
from {{ ref("tfr") }}
left join sums using ({{ keys }})
