{#- Period parity progression ratios: the chance of another birth, at the rates of a period by time since the last.

    The estimator of event_table, on the months inside the period. The clock starts at
    the previous birth and runs for 120 months, or for parity 0 at her own and for 480.
    Twins progress in month 0. Unasked, there are rows for each of the last five calendar
    years; --where year picks others.

    Rows: parity
    Needs: women, children
    Options: period, last_months, pool, se
    Reads:
    progression_ratio, births: followed from progression_groups
    Columns:
    parity: the number of children that she has had
    progression_ratio: the chance of another within 10 years; at parity 0, of a first by age 40
    births: the weighted births behind it
    unweighted_cases: the women at risk in some month, without their weights
    se (with se): standard error of progression_ratio
-#}
{%- set curve = keys.plus("parity") %}
with wholes as not materialized (
    select distinct {{ keys }}, followed is null as is_lost from {{ ref("progression_groups") }}
),

-- Each key has a row for parity 0, whether or not anyone is at risk.
changes as (
    select {{ curve }}, month, sign, event, weight, interviewed, is_undated
    from {{ as_changes(keyed_spells(ref("birth_spells"), ref("progression_groups"), "from_year")) }}
    union all
    select {{ keys }}, 0, 0, 0, 0, 0, 0, false
    from wholes
),

months as (
    select
        {{ curve }},
        month,
        count(case when is_undated then 1 end) as undated,
        count(case when sign * interviewed = 1 then 1 end) as cases,
        sum(cast(sign * interviewed as double)) as unweighted_change,
        {{ weighted_changes() }}
    from changes
    group by {{ curve }}, month
),

curves as (
    select
        {{ curve }},
        min(waiting * staying) as no_birth,
        sum(events_1) as births,
        cast(sum(cases) as bigint) as unweighted_cases,
        sum(sum(undated)) over (partition by {{ keys }}) as undated,
        {{ last_month_at_parity }} - greatest(max(month), case when parity = 0 then 179 end) as months_left,
        {{ risk_set_faults("parity = 0") }}
    from {{ aalen_johansen("months", curve) }}
    group by {{ curve }}
),

judged as (
    select
        *,
        {{ risk_set_failure() }} as failure
    from (select * replace (unobserved + case when no_birth > 0 then months_left else 0 end as unobserved) from curves)
)

select
    {{ curve }},
    case when failure is null then 1 - no_birth end as progression_ratio,
    births,
    unweighted_cases,
    {% call sentences() %}
    case when not is_lost then coalesce(failure, {% call sentences() %}{{ risk_set_remarks() }}{% endcall %}) end,
    case when undated > 0 then format('leaves out {:,} of the women, who have a birth of unknown or impossible date', undated) end
    {% endcall %} as caveat
from judged
inner join wholes using ({{ keys }})
