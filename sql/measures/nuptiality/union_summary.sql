{#- The years that a woman spends in each state of the union table, her chance of ever entering it, and her children there.

    It covers ages 15-49. The children of all states are a TFR that is free of today's mix of
    states. From published tables without divorces, those of the married are aTFR.

    Rows: state
    Needs: marriages, populations by status
    Options: ages, age_width, period, pool, last_months
    Reads:
    years, ever_entering, children: from union_rates
    Columns:
    state: one of those of union_table, or all
    years: years per woman lived in the state
    ever_entering: share of the cohort who are ever in the state: its share at 50 in a table in which nobody leaves it
    children: children per woman born in the state
-#}
-- noqa: disable=PRS,LT02
-- For each later state, the rates of a table in which nobody leaves it.
with never_leaving as (
    select
        {{ keys }},
        age,
        fault,
        absorbing,
        {%- for state, moves in table_moves.items() %}
        {%- set place = loop.index %}
        {%- for move in moves %}
        case when absorbing = {{ place }} then 0 else {{ move }} end as {{ move }}{{ "," if move != union_moves[-1] }}
        {%- endfor %}
        {%- endfor %}
    from {{ ref("union_rates") }}
    cross join (values (2), (3), (4)) as states (absorbing)
),

tables as {{ multistate(ref("union_rates")) }},

{{ in_states("tables", ref("union_rates")) }},

by_state as (
    select
        {{ keys }},
        place,
        state,
        {{ strict_sum("years") }} as years,
        {{ strict_sum("births") }} as children,
        min(fault) as fault,
        min(birth_fault) as birth_fault
    from in_states
    group by {{ keys }}, place, state
),

with_total as (
    select * from by_state
    union all
    select {{ keys }}, 1, 'all', {{ strict_sum("years") }}, {{ strict_sum("children") }}, min(fault), min(birth_fault)
    from by_state
    group by {{ keys }}
),

entering as (
    select {{ keys }}, absorbing as place, shares[absorbing] as entered
    from {{ multistate("never_leaving", by=["absorbing"], only_last_age=true) }}
)

select
    {{ keys }},
    state,
    years,
    case when years is null then null when place = 1 then 1 else entered end as ever_entering,
    children,
    case when years is null then fault else 'no children: ' || birth_fault end as caveat
from with_total
left join entering using ({{ keys }}, place)
