{#- Where an open last age group ends. -#}
{% set open_end = 125 %}

{#- The steps that add up overlapping age ranges [start, stop) of `source`.
    They end in `grouped`, where rows that overlap share a `group_start`. -#}
{% macro overlapping_ages(source, whole, start, stop) -%}
reach as (
    select *, max({{ stop }}) over (
        partition by {{ whole }} order by {{ start }}, {{ stop }}
        rows between unbounded preceding and 1 preceding
    ) as reached
    from {{ source }}
),

grouped as (
    select *, max(case when reached is null or reached <= {{ start }} then {{ start }} end) over (
        partition by {{ whole }} order by {{ start }}
    ) as group_start
    from reach
)
{%- endmacro %}

{#- Cells: events and people on the finest age groups that both add up to.

    `events` and `people` name earlier steps. An open last group of events takes
    `open_years` of exposure. docs/methods.md, "Counts", gives the rules in words.
-#}
{% macro meet(events, event_columns, people, people_columns, by=[], open_years=5) -%}
{%- set whole = stored_keys.plus(*by) -%}
{%- set counts = event_columns + people_columns -%}
{#- One bit for each year of age in a row, so that coverage can be counted. -#}
{%- set ages = "(cast(1 as hugeint) << age_end) - (cast(1 as hugeint) << age_from)" -%}
both_sides as (
    select
        {{ whole }},
        case
            when age_from > 0 then age_from
            when age_end > 15 then 15
            when age_end > 10 then 10
            else age_end - 1
        end as age_from,
        case
            when age_end < {{ open_end }} then age_end
            when age_from = 0 then 50
            else least(age_from + {{ open_years }}, {{ open_end }})
        end as age_end,
        age_from = 0 as open_first,
        age_end = {{ open_end }} as open_last,
        true as has_events,
        false as first_half,
        false as second_half,
        {% for column in event_columns %}{{ column }}, {% endfor %}
        {% for column in people_columns %}0 as {{ column }}{{ ", " if not loop.last }}{% endfor %}
    from {{ events }}
    union all
    select
        {{ whole }}, age_from, age_end, false, false, false, first_half, second_half,
        {% for column in event_columns %}0, {% endfor %}
        {{ people_columns | join(", ") }}
    from {{ people }}
),

published as (
    select
        {{ whole }}, age_from, age_end, open_first, open_last,
        bool_or(has_events) as has_events,
        bool_or(first_half) as first_half,
        bool_or(second_half) as second_half,
        {%- for column in counts %}
        {{ strict_sum(column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from both_sides
    group by {{ whole }}, age_from, age_end, open_first, open_last
),

limits as (
    select
        *,
        min(case when has_events then age_from end) over whole as first_event,
        max(case when has_events then age_end end) over whole as last_event,
        min(case when (first_half or second_half) and age_from >= 10 then age_from end) over whole as people_from_10,
        min(case when (first_half or second_half) and age_from >= 15 then age_from end) over whole as people_from_15,
        max(case when first_half or second_half then age_end end) over whole as people_end
    from published
    window whole as (partition by {{ whole }})
),

-- Open groups of events shrink to the ages for which there are people.
closed as (
    select * replace (
        case
            when open_first and age_from = 15 and people_from_15 < age_end then people_from_15
            when open_first and age_from = 10 and people_from_10 < age_end then people_from_10
            else age_from
        end as age_from,
        case when open_last and people_end > age_from then least(age_end, people_end) else age_end end as age_end
    )
    from limits
),

{{ overlapping_ages("closed", whole, "age_from", "age_end") }},

common as (
    select
        {{ whole }},
        group_start as age,
        max(age_end) as group_end,
        min(case when has_events then age_from end) as events_from,
        max(case when has_events then age_end end) as events_end,
        bool_or(open_first) as open_first,
        bool_or(open_last) as open_last,
        min(first_event) as first_event,
        min(last_event) as last_event,
        bit_count(
            bit_or(case when first_half then {{ ages }} else 0 end)
            & bit_or(case when second_half then {{ ages }} else 0 end)
        ) as years_with_people,
        {%- for column in counts %}
        {{ strict_sum(column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from grouped
    group by {{ whole }}, group_start
),

judged as (
    select
        *,
        events_from is not null or coalesce(age >= first_event and group_end <= last_event, false) as listed,
        case
            when years_with_people = 0 then 'no_population'
            when years_with_people < group_end - age then 'mismatch'
            when events_from is null then null
            -- The people's group reaches past the first or the last age with events.
            when age < first_event and (first_event > 16 or group_end - age > 5) then 'mismatch'
            when group_end <= last_event then null
            when open_last and group_end < {{ open_end }} then null
            when last_event < 45 or group_end - age > 5 then 'mismatch'
        end as problem
    from common
),

shown as (
    select
        * replace (case when problem is null then age else coalesce(events_from, age) end as age),
        case when problem is null then group_end else coalesce(events_end, group_end) end as age_end
    from judged
    where listed or (age >= 10 and group_end <= 65)
)

select
    {{ whole }},
    age,
    age_end - age as age_width,
    listed,
    open_first,
    problem,
    {%- for column in event_columns %}
    case
        when listed then {{ column }}
        when first_event is not null and (age_end <= 20 or age >= 45) then 0
    end as {{ column }},
    {%- endfor %}
    {%- for column in people_columns %}
    case when problem is null then {{ column }} end as {{ column }}{{ "," if not loop.last }}
    {%- endfor %}
from shown
{%- endmacro %}

{#- A stored age range as users read it: first and last age, NULL where open. -#}
{% macro age_limits() -%}
age_from,
    nullif(age_end, {{ open_end }}) - 1 as age_to
{%- endmacro %}
