{#- Period parity progression ratios: the chance of another birth, at the rates of a period by time since the last.

    The estimator of event_table, on the months inside the period. The clock starts at
    the previous birth and runs for 120 months, or for parity 0 at her own and for 480.
    Twins progress in month 0. Unasked, there are rows for each of the last five calendar
    years; --where year picks others.

    Rows: parity
    Needs: women, children
    Options: period, last_months, pool, se
    Reads:
    progression_ratio: followed from parity_groups
    Columns:
    parity: the number of children that she has had
    progression_ratio: the chance of another within 10 years; at parity 0, of a first by age 40
    births: the weighted births behind it
    unweighted_cases: the women at risk in some month, without their weights
    se (with se): standard error of progression_ratio
-#}
{%- set curve = keys.plus("parity") %}
with of_members as (
    select
        {{ stored_keys.without("year") }},
        from_year,
        parity,
        month,
        cast(sum(cast(is_undated as integer)) as integer) as undated,
        cast(sum(case when sign = 1 then interviewed else 0 end) as integer) as cases,
        {{ member_changes() }}
    from {{ as_changes(ref("parity_spells")) }}
    group by all
),

-- Each key has a row for parity 0, whether or not anyone is at risk.
changes as (
    select
        {{ keys.of("groups") }},
        parity,
        month,
        undated,
        cases,
        {{ key_changes() }}
    from of_members
    inner join {{ ref("parity_groups") }} as groups on {{ is_member("of_members", "groups") }} and of_members.from_year = groups.from_year
    where followed is not null
    union all
    select {{ curve }}, 0, 0, 0, 0, 0, 0, 0
    from (select distinct {{ keys }}, 0 as parity from {{ ref("parity_groups") }})
),

months as (
    select
        {{ curve }},
        month,
        {%- for column in ["undated", "cases", "unweighted_change"] %}
        cast(sum({{ column }}) as integer) as {{ column }},
        {%- endfor %}
        sum(change) as change,
        sum(events_1) as events_1,
        0 as events_2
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
    coalesce(failure, {% call sentences() %}{{ risk_set_remarks() }}{% endcall %}),
    case when undated > 0 then format('leaves out {:,} of the women, who have a birth of unknown or impossible date', undated) end
    {% endcall %} as caveat
from judged
