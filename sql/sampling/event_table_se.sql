{#- The standard error of event_table's probability. That of no_event is the error of the chance of any event.

    Options: se_method
-#}
{%- set curve = keys.plus("process", "outcome") %}
with alike as (
    select
        {{ keys }},
        place,
        {{ spell_units() }}
    from {{ keyed_spells(ref("event_spells"), ref("event_groups"), "place") }} as spells
    where spells.weight > 0
    group by all
),

-- Each outcome in turn is the outcome 1. Where there is only one, no_event has its error.
targets as (
    select *, outcomes[target + 1] as outcome
    from {{ process_table() }}
    inner join (values (0), (1), (2)) as endings (target) on target = 0 or len(outcomes) = 3
),

by_outcome as (
    select * replace (case when ending = 0 then 0 when target in (0, ending) then 1 else 2 end as ending)
    from alike
    inner join targets using (place)
),

marks as (
    select {{ curve }}, 12 * unnest(range(first_year, last_year + 1)) as month
    from (select distinct {{ keys }}, place from {{ ref("event_groups") }})
    inner join targets using (place)
),

{{ spell_errors("by_outcome", "marks", curve) }}

select
    {{ keys }},
    process,
    unnest(case when len(outcomes) = 3 then [outcome] else outcomes end) as outcome,
    month // 12 as years,
    se
from errors
inner join {{ process_table() }} using (process)
