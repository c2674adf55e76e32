{#- The years that a woman spends in each state of the union table, her chance of ever entering it, and her children there.

    It covers ages 15-49. The children of all states are a TFR that is free of today's mix of
    states. From published tables without divorces, those of the married are aTFR.

    Rows: state
    Needs: marriages, populations by status, or else women and their unions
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
with every_key as (
    select {{ keys }}, by_law, arg_min(fault, age) as fault
    from {{ ref("union_rates") }}
    group by {{ keys }}, by_law
),

without_faults as (
    select * from every_key
    where fault is null
),

rates as (
    select * from {{ ref("union_rates") }}
    semi join without_faults using ({{ keys }})
),

-- For each later state, the rates of a table in which nobody leaves it.
never_leaving as (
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
    from rates
    cross join (values (2), (3), (4)) as states (absorbing)
),

entering as (
    select {{ keys }}, absorbing as place, shares[absorbing] as entered
    from {{ multistate("never_leaving", by=["absorbing"], only_last_age=true) }}
),

{{ in_states(multistate("rates"), "rates") }},

by_state as (
    select {{ keys }}, place, sum(years) as years, {{ strict_sum("births") }} as children, min(birth_fault) as birth_fault
    from in_states
    group by {{ keys }}, place
),

-- The place 0 is that of all states.
with_total as (
    select * from by_state
    union all
    select {{ keys }}, 0, sum(years), {{ strict_sum("children") }}, min(birth_fault) from by_state group by {{ keys }}
)

select
    {{ keys }},
    case when place = 0 then 'all' else {{ state_name("place") }} end as state,
    years,
    case when fault is null and place <= 1 then 1 else entered end as ever_entering,
    children,
    coalesce(fault, 'no children: ' || birth_fault) as caveat
from (select *, unnest([0, 1, 2, 3, 4]) as place from every_key) as states
left join with_total using ({{ keys }}, place)
left join entering using ({{ keys }}, place)
where not (by_law and place = 2)
