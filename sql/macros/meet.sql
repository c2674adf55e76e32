{#- Where an open last age group ends. -#}
{% set open_end = 125 %}

{#- The ages [first, stop) as a set of bits. Ages from 61 up share the last bit. -#}
{% macro age_bits(first, stop) -%}
((cast(1 as bigint) << least({{ stop }}, 62)) - (cast(1 as bigint) << least({{ first }}, 61)))
{%- endmacro %}

{#- The ages inside [first, stop) at which no group can start, as a set of bits. -#}
{% macro inner_bits(first, stop) -%}
((cast(1 as bigint) << least({{ stop }}, 62)) - (cast(2 as bigint) << least({{ first }}, 61)))
{%- endmacro %}

{#- How totals over ages treat a cell.

    marginal: it lies outside 20-44, which a total must span
    left_out: it is marginal, and has either no events to count, or no population and lies outside 15-44
-#}
{% macro cell_flags(event_columns) -%}
age + age_width <= 20 or age >= 45 as marginal,
    (age + age_width <= 20 or age >= 45) and (
        not listed
        or (problem is not null and problem not in ('cut', 'rates_added') and (
            age + age_width <= 15 or age >= 45
            {%- if event_columns %} or {{ event_columns[0] }} is not distinct from 0{% endif %}
        ))
    ) as left_out
{%- endmacro %}

{#- Cells: events and people on the finest age groups that both add up to.

    `events` and `people` name earlier steps. An open last group of events takes
    `open_years` of exposure. docs/methods.md, "Counts", gives the rules in words.
-#}
{% macro meet(events, event_columns, people, people_columns, by=[], open_years=5) -%}
{%- set whole = stored_keys.plus(*by) -%}
both_sides as (
    select {{ whole }}, age_from, age_end, true as is_event, false as first_half, false as second_half from {{ events }}
    union all
    select {{ whole }}, age_from, age_end, false, first_half, second_half from {{ people }}
),

layouts as (
    select
        {{ whole }},
        max(case when is_event and age_from = 0 then least(age_end, 50) end) as open_first_end,
        min(case when is_event and age_end = {{ open_end }} and age_from > 0 then age_from end) as open_last_from,
        min(case when is_event and age_from > 0 then age_from end) as closed_from,
        max(case when is_event and age_end < {{ open_end }} then age_end end) as closed_end,
        min(case when not is_event and age_from >= 10 then age_from end) as people_from_10,
        min(case when not is_event and age_from >= 15 then age_from end) as people_from_15,
        max(case when not is_event then age_end end) as people_end,
        bit_or(
            case when is_event and (age_from = 0 or age_end = {{ open_end }}) then 0 else {{ inner_bits("age_from", "age_end") }} end
        ) as inner_ages,
        bit_or(case when first_half then {{ age_bits("age_from", "age_end") }} else 0 end)
        & bit_or(case when second_half then {{ age_bits("age_from", "age_end") }} else 0 end) as ages_with_people
    from both_sides
    group by {{ whole }}
),

-- An open group of events takes its limits from the ages for which there are people.
limits as (
    select
        *,
        least(closed_from, case
            when open_first_end > 15 then case when people_from_15 < open_first_end then people_from_15 else 15 end
            when open_first_end > 10 then case when people_from_10 < open_first_end then people_from_10 else 10 end
            else open_first_end - 1
        end) as first_event,
        greatest(closed_end, open_first_end, case
            when people_end > open_last_from then least(open_last_from + {{ open_years }}, people_end)
            else open_last_from + 5
        end) as last_event
    from layouts
),

-- A common group can start at any age that is inside no published group.
grids as (
    select
        row_number() over (order by {{ whole }}) as grid,
        {{ whole }}, first_event, last_event, open_first_end, open_last_from, ages_with_people,
        ~(
            inner_ages
            | case when open_first_end is null then 0 else {{ inner_bits("first_event", "open_first_end") }} end
            | case when open_last_from is null then 0 else {{ inner_bits("open_last_from", "last_event") }} end
        ) as starts
    from limits
),

-- A row's common group is known by the number of starts up to its first age.
{%- for side, source, columns in [("events", events, event_columns), ("people", people, people_columns)] %}
{%- set first = "greatest(age_from, first_event)" if side == "events" else "age_from" %}
{{ side }}_sums as (
    select
        grid * 64 + bit_count(starts & {{ age_bits(0, first ~ " + 1") }}) as cell,
        {%- for column in columns %}
        {{ strict_sum(column) }} as {{ column }},
        {%- endfor %}
        min({{ first }}) as {{ side }}_from,
        max({{ "least(age_end, last_event)" if side == "events" else "age_end" }}) as {{ side }}_end
    from {{ source }}
    inner join grids using ({{ whole }})
    group by cell
),
{% endfor %}
common as (
    select
        *,
        least(people_from, events_from) as age,
        greatest(people_end, events_end) as group_end,
        coalesce(events_from < open_first_end, false) as open_first,
        coalesce(events_end > open_last_from, false) as open_last
    from events_sums
    full join people_sums using (cell)
    inner join grids on cell // 64 = grid
),

judged as (
    select
        *,
        events_from is not null or coalesce(age >= first_event and group_end <= last_event, false) as listed,
        case
            when ages_with_people & {{ age_bits("age", "group_end") }} = 0 then 'no_population'
            when ~ages_with_people & {{ age_bits("age", "group_end") }} <> 0 then 'mismatch'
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
        cell,
        {{ whole }},
        case when problem is null then age else coalesce(events_from, age) end as age,
        case when problem is null then group_end - age else coalesce(events_end - events_from, group_end - age) end
            as age_width,
        listed,
        open_first,
        problem,
        {%- for column in event_columns %}
        case
            when events_from is not null then {{ column }}
            when listed or (first_event is not null and (group_end <= 20 or age >= 45)) then 0
        end as {{ column }},
        {%- endfor %}
        {%- for column in people_columns %}
        case when problem is null then {{ column }} end as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from judged
    -- People without events are kept for pooling, unless an open first group has their events.
    where listed or (age between 10 and 60 and group_end < {{ open_end }} and age >= coalesce(open_first_end, 0))
)

select
    * exclude (cell),
    {{ cell_flags(event_columns) }}
from shown
order by cell
{%- endmacro %}

{#- A stored age range as users read it: a label, and the first and last age. -#}
{% macro age_limits() -%}
case
        when age_from is null then 'unknown'
        when age_end = {{ open_end }} then case when age_from = 0 then 'all' else age_from || '+' end
        when age_end = age_from + 1 then cast(age_from as varchar)
        when age_from = 0 then 'Under ' || age_end
        else age_from || '-' || (age_end - 1)
    end as age,
    age_from,
    nullif(age_end, {{ open_end }}) - 1 as age_to
{%- endmacro %}

{#- Cells from individual records. Events and people share their single ages
    already, and every age from 15 to 49 gets a cell: nobody there means 0. -#}
{% macro record_cells(source, event_columns, people_columns, by=[]) -%}
{%- set whole = stored_keys.plus(*by) -%}
{%- set counts = event_columns + people_columns -%}
padded as (
    select {{ whole }}, age, {{ counts | join(", ") }}
    from {{ source }}
    union all
    select {{ whole }}, cast(unnest(range(15, 50)) as integer){% for column in counts %}, 0{% endfor %}
    from (select distinct {{ whole }} from {{ source }})
),

cells as (
    select
        {{ whole }},
        age,
        1 as age_width,
        {{ "sum(%s) > 0 or coalesce(sum(%s) > 0, false)" % (people_columns[0], event_columns[0]) if event_columns else "false" }} as listed,
        false as open_first,
        cast(null as varchar) as problem,
        {%- for column in counts %}
        {{ strict_sum(column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from padded
    group by {{ whole }}, age
)

select
    *,
    {{ cell_flags(event_columns) }}
from cells
order by {{ whole }}, age
{%- endmacro %}

