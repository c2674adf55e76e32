{#- The first age of the --age-width group that an age falls in. -#}
{% macro age_slot(age) -%}
{%- set width = options.age_width or 1 -%}
{%- set origin = "%s // 5 * 5" % options.ages[0] if options.ages else 15 -%}
{{ origin }} + {{ width }} * cast(floor(({{ age }} - {{ origin }}) / {{ width }}) as integer)
{%- endmacro %}

{#- Cells after --period, --pool, --ages and --age-width. Events and people are added up here, together and once,
    before any measure divides them.

    `shares` are columns that can't be added up, and `tallies` count rows of events. `open_years` is as in `meet`.
    Cells that meet the condition `ungrouped` keep their own ages.
-#}
{% macro regroup(source, event_columns, people_columns, by=[], shares=[], tallies=[], open_years=5, ungrouped=none) -%}
{%- set whole = keys.plus(*by) -%}
{%- set people = people_columns + people_columns | map("unweighted") | list -%}
{%- set sides = {
    "people": "case when bool_or(problem is distinct from 'no_population') then coalesce(sum(%s) filter (where not marginal), 0) end" % people[0]
} -%}
{%- if event_columns -%}
{%- set _ = sides.update({"events": "case when bool_or(given) then coalesce(sum(%s), 0) end" % event_columns[0]}) -%}
{%- endif -%}
{%- set to_add_up = "in_ages" if options.ages else "sided" -%}
{%- if not (pooled_keys or options.ages or options.age_width) -%}
select * from {{ source }}
{%- else -%}
with {{ pool(source, by, sides) }},

sided as (
    {%- if event_columns %}
    {{ _events_apart(whole, open_years) if pooled_keys | reject("equalto", "year") | list else "select * from rekeyed" }}
    {%- else %}
    select *, true as for_events, people_members as events_members, false as lacks_events from rekeyed
    {%- endif %}
)

{%- if options.ages %}
{%- set first, stop = options.ages[0], "(%s + 1)" % options.ages[1] %}
{%- set inside = "age >= %s and age + age_width <= %s" % (first, stop) %},

-- A group that the ages asked for cut in two can't be used.
in_ages as (
    select * replace (
        greatest(age, {{ first }}) as age,
        least(age + age_width, {{ stop }}) - greatest(age, {{ first }}) as age_width,
        {%- for column in event_columns + people %}
        case when {{ inside }} then {{ column }} end as {{ column }},
        {%- endfor %}
        case when {{ inside }} then problem else 'cut' end as problem
    )
    from sided
    where age < {{ stop }} and age + age_width > {{ first }} and (listed or {{ inside }})
)
{%- endif %}

{%- if pooled_keys or options.age_width %},

{{ _added_up(to_add_up, whole, event_columns, people, shares, tallies, ungrouped) }}
{%- endif %}

select
    {{ whole }},
    age, age_width, listed, given, open_first, problem, doubts, from_rates,
    {%- for column in shares %}
    case when problem is null then {{ column }} end as {{ column }},
    {%- endfor %}
    {{ cell_flags(event_columns) }},
    {{ (event_columns + tallies + people) | join(", ") }}
from {{ "regrouped" if pooled_keys or options.age_width else "in_ages" }}
{%- endif %}
{%- endmacro %}

{#- Open groups of events whose people come from other members take their limits from those, as in `meet`. -#}
{% macro _events_apart(whole, open_years) -%}
select * replace (opens as age, closes - opens as age_width)
    from (
        select
            *,
            case when age + age_width > 15 then 15 else 10 end as youngest,
            case youngest
                {%- for limit in [10, 15] %}
                when {{ limit }} then min(case when for_people and age >= {{ limit }} then age end) over whole
                {%- endfor %}
            end as people_from,
            max(case when for_people then age + age_width end) over whole as people_end,
            case when open_first and not for_people and people_from < age + age_width then people_from else age end as opens,
            case
                when open_last and not for_people and people_end > age then least(age + {{ open_years }}, people_end)
                else age + age_width
            end as closes
        from rekeyed
        window whole as (partition by {{ whole }})
    )
{%- endmacro %}

{#- The step `groups`: the `group_start` of each `slot_from` in `slots`. Slots of one whole whose ages overlap share one. -#}
{% macro _slot_groups(slots, whole) -%}
reach as (
    select {{ whole }}, slot_from, max(max(slot_end)) over (
        partition by {{ whole }} order by slot_from
        rows between unbounded preceding and 1 preceding
    ) as reached
    from {{ slots }}
    group by {{ whole }}, slot_from
),

groups as (
    select {{ whole }}, slot_from, max(case when reached is null or reached <= slot_from then slot_from end) over (
        partition by {{ whole }} order by slot_from
    ) as group_start
    from reach
)
{%- endmacro %}

{#- The step `regrouped`: cells whose --age-width slots overlap make one group. -#}
{% macro _added_up(source, whole, event_columns, people, shares, tallies, ungrouped) -%}
{%- set first_slot = age_slot("age") -%}
{%- set last_slot_end = "%s + %s" % (age_slot("age + age_width - 1"), options.age_width or 1) -%}
slots as (
    select
        *,
        {%- if ungrouped and options.age_width %}
        case when {{ ungrouped }} then age else {{ first_slot }} end as slot_from,
        case when {{ ungrouped }} then age + age_width else {{ last_slot_end }} end as slot_end
        {%- else %}
        {{ first_slot }} as slot_from,
        {{ last_slot_end }} as slot_end
        {%- endif %}
    from {{ source }}
),

{{ _slot_groups("slots", whole) }},

added as (
    select
        {{ whole }},
        min(age) as first_age,
        max(age + age_width) - first_age as width,
        bool_or(listed and (for_events or events_members = 0)) as listed,
        bool_or(given and for_events) as given,
        bool_or(open_first and for_events) as open_first,
        bool_or(from_rates) as from_rates,
        bool_or(lacks_events) as lacks_events,
        coalesce(sum(age_width) filter (where for_events and (listed or given)), 0) < min(events_members) * width as events_short,
        case
            when bool_or(problem = 'cut') then 'cut'
            when bool_or(from_rates) and count(*) > 1 then 'rates_added'
            when bool_or(lacks_events and events_members > 0) then 'pool_without_events'
            when not bool_or(for_people and problem is distinct from 'no_population') then 'no_population'
            when bool_or(lacks_people or (for_people and problem is not null))
                or sum(age_width) filter (where for_people) <> min(people_members) * width
                then '{{ "incomplete_pool" if pooled_keys else "mismatch" }}'
            when events_short and width > 5 and bool_or(listed and not for_people) then 'mismatch'
        end as problem,
        min(case when for_people and {{ people[0] }} > 0 then age end) as seen_from,
        max(case when for_people and {{ people[0] }} > 0 then age + age_width - 1 end) as seen_to,
        {{ merged("doubts") }} as doubts,
        min(pool_doubts) as pool_doubts,
        bool_or(for_events) as has_events,
        {%- for column in shares %}
        min({{ column }}) as {{ column }},
        {%- endfor %}
        {%- for column in tallies %}
        coalesce(sum({{ column }}) filter (where for_events), 0) as {{ column }},
        {%- endfor %}
        {%- for column in event_columns %}
        {{ strict_sum("case when for_events then %s else 0 end" % column) }} as {{ column }},
        {%- endfor %}
        {%- for column in people %}
        {{ strict_sum("case when for_people then %s else 0 end" % column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from slots
    inner join groups using ({{ whole }}, slot_from)
    group by {{ whole }}, group_start
),

regrouped as (
    select
        first_age as age,
        width as age_width,
        * replace (
            {%- for column in event_columns %}
            case when not lacks_events and (has_events or first_age + width <= 20 or first_age >= 45) then {{ column }} end as {{ column }},
            {%- endfor %}
            {%- for column in people %}
            case when problem is null then {{ column }} end as {{ column }},
            {%- endfor %}
            {% call sentences() %}
            doubts,
            {%- if event_columns %}
            case when listed and events_short and first_age < 50 and first_age + width > 15 then {{ absent_rows(counts[event_columns[0]].table) }} end,
            {%- endif %}
            case
                when problem is not null then null
                when seen_from > first_age then format('ages {}-{} are observed only from {} to {}', first_age, first_age + width - 1, seen_from, seen_to)
                when seen_to < first_age + width - 1 then format('ages {}-{} are observed only to {}', first_age, first_age + width - 1, seen_to)
            end,
            pool_doubts
            {% endcall %} as doubts
        )
    from added
)
{%- endmacro %}
