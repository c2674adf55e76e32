{#- The chance of a first union, marriage or birth by each age, and of what follows them by each duration.

    Weighted Aalen-Johansen estimates on whole months, over regular histories.
    In each month, an outcome's hazard is its events over those at risk, and it
    takes that share of the women who have had no event yet. A woman is at risk
    from her entry through her exit month, and an event in that month is censored.
    `year` is that of the last exit.

    Rows: process, outcome, years
    Needs: women, children, unions
    Options: cohorts, pool, se
    Reads:
    probability, net_probability, at_risk: followed from event_groups
    Columns:
    process: first_union, first_marriage, first_birth, second_birth, first_cohabitation_end or first_marriage_end
    outcome: how the wait ends, or no_event
    years: her age, 10-50; for second_birth and the ends, the years since the first birth, cohabitation or marriage, 1-40
    probability: the chance of the outcome through month 12 x years; a process's outcomes sum to 1
    net_probability: the same if the other outcome did not exist, and only censored, as in NCHS's reports
    at_risk: weighted women at risk in that month
    unweighted_at_risk: the same without their weights
    se (with se): standard error of probability
-#}
{%- set curve = keys.plus("place") %}
{%- set tallies = {"irregular": "is_irregular", "undated": "is_undated", "unexplained": "lacks_reason and sign = 1"} %}
with curves as not materialized (
    select distinct {{ curve }}, untold, followed is null as is_lost from {{ ref("event_groups") }}
),

-- The table has a row at each whole year, whether or not anything changes in that month.
changes as (
    select {{ curve }}, month, sign, event, weight, interviewed, is_irregular, is_undated, lacks_reason
    from {{ as_changes(keyed_spells(ref("event_spells"), ref("event_groups"), "place")) }}
    union all
    select {{ curve }}, cast(12 * unnest(range(first_year, last_year + 1)) as integer), 0, 0, 0, 0, false, false, false
    from curves
    inner join {{ process_table() }} using (place)
),

months as (
    select
        {{ curve }},
        month,
        {%- for name, condition in tallies.items() %}
        cast(count(case when {{ condition }} then 1 end) as integer) as {{ name }},
        {%- endfor %}
        sum(cast(sign * interviewed as double)) as unweighted_change,
        {{ weighted_changes() }}
    from changes
    group by {{ curve }}, month
),

yearly as (
    select
        {{ curve }},
        greatest((month + 11) // 12, first_year) as years,
        {%- for column in tallies %}
        cast(sum({{ column }}) as integer) as {{ column }},
        {%- endfor %}
        min(waiting * staying) as no_event,
        {%- for ending in [1, 2] %}
        sum(waiting * hazard_{{ ending }}) as chance_{{ ending }},
        product(1 - hazard_{{ ending }}) as spared_{{ ending }},
        {%- endfor %}
        arg_max(at_risk, month) as last_at_risk,
        arg_max(unweighted_at_risk, month) as last_unweighted,
        bool_or(by_age and at_risk = 0 and month between 120 and 179) as lacks_girls,
        {{ risk_set_faults("by_age") }}
    from {{ aalen_johansen("months", curve) }}
    inner join {{ process_table() }} using (place)
    group by all
),

cumulated as (
    select
        {{ curve }},
        years,
        no_event,
        {%- for ending in [1, 2] %}
        least(sum(chance_{{ ending }}) over so_far, 1) as chance_{{ ending }},
        1 - product(spared_{{ ending }}) over so_far as net_{{ ending }},
        {%- endfor %}
        last_at_risk as at_risk,
        cast(last_unweighted as bigint) as unweighted_at_risk,
        {%- for column in tallies | list + ["unobserved"] %}
        sum({{ column }}) over so_far as {{ column }},
        {%- endfor %}
        bool_or(lacks_girls) over so_far as lacks_girls,
        min(effective_women) over so_far as effective_women,
        no_event = 0 and bool_or(is_emptied) over whole as is_emptied,
        max(chance_2) over whole > 0 as has_second
    from yearly
    window
        so_far as (partition by {{ curve }} order by years rows unbounded preceding),
        whole as (partition by {{ curve }})
),

judged as (
    select
        *,
        case
            when at_risk = 0 and no_event > 0 then 'nobody is at risk at this ' || case when by_age then 'age' else 'duration' end
            else {{ risk_set_failure() }}
        end as failure,
        {% call sentences() %}
        {{ risk_set_remarks() }},
        case when at_risk = 0 then 'nobody is left at risk' when unweighted_at_risk < {{ thin_cases }} then {{ few_at_risk() }} end,
        case when lacks_girls then 'some ages under 15 are not observed, and count as having no events' end
        {% endcall %} as remarks,
        {% call sentences() %}
        case when irregular > 0 then format('leaves out {:,} of the women, whose union history is irregular', irregular) end,
        case when undated > 0 then format('leaves out {:,} of the women, who have a birth of unknown or impossible date', undated) end
        {% endcall %} as left_out
    from cumulated
    inner join {{ process_table() }} using (place)
    inner join curves using ({{ curve }})
    where years <= last_year
),

by_outcome as (
    select
        *,
        outcomes[ending + 1] as outcome,
        case
            when outcome = untold then 'the records do not tell this outcome from the other'
            when ending = 2 and unexplained > 0 and not has_second then 'no end_reason names a death, and some are absent or not understood'
            else failure
        end as reason,
        case ending when 0 then no_event when 1 then net_1 else net_2 end as net
    from judged
    inner join (values (0), (1), (2)) as endings (ending) on ending < len(outcomes)
)

select
    {{ keys }},
    process,
    outcome,
    years,
    case when reason is null then case ending when 0 then no_event when 1 then chance_1 else chance_2 end end as probability,
    case when reason is null and (at_risk > 0 or ending = 0 or net > 1 - 1e-9) then net end as net_probability,
    at_risk,
    unweighted_at_risk,
    {% call sentences() %}
    case when not is_lost then coalesce(reason, remarks) end,
    case when reason is null and net_probability is null then 'no net_probability: all have left, some by the other outcome' end,
    case when reason is null and ending > 0 and unexplained > 0 then format('takes {:,} of the ends, whose reason is unknown, for separations', unexplained) end,
    left_out
    {% endcall %} as caveat
from by_outcome
