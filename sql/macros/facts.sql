{#- Cells as counts that any tool may add up. The metrics of sql/catalog/metrics/ read them, and docs/bi.md gives the rules in words. -#}

{#- The first ages of the groups that a total over ages can hold: a metric has a term for each. -#}
{% set summed_ages = {"births": range(10, 65), "first_marriages": range(5, 50)} %}

{#- What stands for the part of a total that its regions or groups don't account for. -#}
{% set remainder = "'(remainder)'" %}

{#- The facts of `source`. The first of `event_columns` and of `people_columns` are the whole counts.

    An aggregate can't see a row that is absent, so each member gets a row for every age group of its dataset.
    `rate_years` gives the years of a cell's ages that a total over ages takes in.
-#}
{% macro facts(source, event_columns, people_columns, by=[], rate_years="age_width") -%}
{%- set events, people = event_columns[0], people_columns[0] -%}
{%- set series = (["dataset"] + by) | join(", ") -%}
{%- set whole = stored_keys.plus(*by) -%}
{%- set ages = summed_ages[events] -%}
with cells as materialized (
    select
        {{ whole }},
        {{ cell_columns }},
        doubts,
        {%- for column in event_columns + people_columns + [people | unweighted] %}
        case when not from_rates then {{ column }} end as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from {{ source }}
),

{{ _fact_members(events, people, by) }},

member_cells as materialized (
    select cells.*, member from cells inner join members using ({{ whole }})
),

-- Ages at which no member has events are of no use.
useful_cells as materialized (
    select member_cells.*
    from member_cells
    inner join (
        select {{ series }}, min(age) as first_age, max(age + age_width) as end_age
        from member_cells
        where listed and not from_rates
        group by all
    ) using ({{ series }})
    where age < end_age and age + age_width > first_age
),

limits as (
    select distinct {{ series }}, unnest([age, age + age_width]) as age from useful_cells
),

-- The members' own age groups, and the finest ones, which fill the ages at which a member has no cell.
age_groups as (
    select {{ series }}, age, age_width, bool_or(is_finest) as is_finest
    from (
        select {{ series }}, age, age_width, false as is_finest from useful_cells
        union all
        select {{ series }}, age, lead(age) over (partition by {{ series }} order by age) - age, true from limits
    )
    where age_width is not null
    group by all
),

spans as (
    select {{ series }}, max(age) - min(age) as dataset_years from limits group by all
),

at_each_age as (
    select
        * exclude ({{ whole }}, age, age_width),
        age as cell_age,
        age_width as cell_width,
        cast(unnest(range(age, age + age_width)) as integer) as age
    from useful_cells
),

-- Each row beside the member's own cell at its first age, if there is one.
padded as (
    select
        *,
        cell_age is null as is_absent,
        is_member and coalesce(cell_age = age and cell_width = age_width, is_finest) as is_counted,
        -- As in the measures, a total passes over the ages under 15 and from 45 that have no population.
        coalesce(problem is not null and (cell_age + cell_width <= 15 or cell_age >= 45), false)
        or (is_absent and (age + age_width <= 15 or age >= 45)) as is_passed_over
    from shown_keys
    inner join age_groups using ({{ series }})
    inner join spans using ({{ series }})
    left join at_each_age using (member, age)
),

counted as (
    select
        {{ whole }},
        age,
        age_width,
        {%- for column in event_columns %}
        case when is_counted and has_events then case when is_absent then 0 else {{ column }} end end as {{ column }},
        {%- endfor %}
        {%- for column in people_columns + [people | unweighted] %}
        case when is_counted then {{ column }} end as {{ column }},
        {%- endfor %}
        {% call sentences() %}
        key_doubts,
        case
            when is_member and age > cell_age and not is_passed_over
                then 'other regions or years have finer age groups: to combine them, use --age-width'
            when not is_counted then null
            when from_rates then 'published rates can''t be added up'
            when not has_events then 'no {{ counts[events].table }} are loaded'
            when problem = 'mismatch' then 'the age groups of the {{ counts[events].table }} and the population can''t be reconciled'
            when is_absent or problem is not null then 'no population is loaded at some ages'
        end,
        case
            when is_counted and has_events and not coalesce(listed or given, false) and age < 50 and age + age_width > 15
                then {{ absent_rows(counts[events].table) }}
        end,
        case when is_counted and not from_rates then doubts end
        {% endcall %} as note,
        member,
        is_counted and coalesce(listed, false) as has_data,
        case when is_counted then age_width else 0 end as counted_years,
        dataset_years,
        case
            when not (is_member and has_events and spans_ages) then null
            when is_passed_over then 0
            when not is_counted then null
            when {{ rate_years }} = 0 then 0
            when padded.{{ people }} is null or (age <= 20 and age + age_width >= 45) then null
            when age between {{ ages[0] }} and {{ ages[-1] }} or padded.{{ events }} = 0 then {{ rate_years }}
        end as rate_years,
        is_member and coalesce(age > cell_age, false) and not is_passed_over as inside_group
    from padded
)

select * from counted
{%- endmacro %}

{#- The steps `members`, keys that count everyone once, and `shown_keys`, which adds those that only make a figure NULL.

    As with --pool, a row for 'all' gives way to its parts. It stays if they are of a breakdown that only one table has.
    `breadth` has a bit for each dimension that is 'all'.
-#}
{% macro _fact_members(events, people, by) -%}
{%- set dimensions = stored_keys.without("dataset", "year") | list -%}
{%- set yearly = stored_keys.without(*dimensions).plus(*by) -%}
{%- set whole = stored_keys.plus(*by) -%}
held as (
    select
        {{ whole }},
        {% for key in dimensions %}cast({{ key }} = 'all' as integer) * {{ 2 ** loop.revindex0 }} + {% endfor %}0 as breadth,
        bool_or(given and not from_rates) as has_events,
        bool_or(problem is distinct from 'no_population' and not from_rates) as has_people,
        sum(greatest(least(age + age_width, 45) - greatest(age, 20), 0)) = 25 as spans_ages
    from cells
    group by {{ whole }}
),

ranked as materialized (
    select
        *,
        cast(row_number() over (order by {{ whole }}) as integer) as member,
        max(2 * cast(has_events as integer) + cast(has_people as integer)) over (partition by {{ yearly.without("year") }}, breadth)
        * {{ 2 ** (dimensions | length) }} - breadth as precedence
    from held
),

-- Two keys count some of the same people if they agree wherever neither is 'all'.
towards_others as (
    select
        *,
        {%- for key in dimensions %}
        case when other_breadth & {{ 2 ** loop.revindex0 }} = 0 then {{ key }} else 'all' end as shared_{{ key }}{{ "," if not loop.last }}
        {%- endfor %}
    from ranked
    inner join (select distinct dataset, breadth as other_breadth from ranked) using (dataset)
    where breadth <> other_breadth
),

rivals as materialized (
    select
        {{ yearly.of("loser") }},
        {%- for key in dimensions %}
        loser.{{ key }} as loser_{{ key }},
        {%- endfor %}
        loser.member as loser,
        loser.breadth as loser_breadth,
        winner.member
    from towards_others as loser
    inner join towards_others as winner
        on {{ yearly.equal("loser", "winner") }} and loser.breadth = winner.other_breadth and loser.other_breadth = winner.breadth
        {%- for key in dimensions %} and loser.shared_{{ key }} = winner.shared_{{ key }}{% endfor %}
    where loser.precedence < winner.precedence
),

members as materialized (
    select *, bit_and(breadth) over (partition by dataset) as unbroken
    from ranked
    where member not in (select loser from rivals)
),

displaced as materialized (
    select *, breadth & ~loser_breadth = 0 as is_part from rivals inner join members using ({{ yearly }}, member)
),

-- A total beside the sum of its parts, at the ages at which none of them is missing or withheld.
totals_and_parts as (
    select
        loser,
        {%- for count, ages in [(events, "listed"), (people, "not marginal")] %}
        {{ strict_sum("case when %s then sign * %s else 0 end" % (ages, count)) }} as excess_{{ count }},
        sum(case when {{ ages }} and sign = 1 then {{ count }} end) as total_{{ count }}{{ "," if not loop.last }}
        {%- endfor %}
    from (
        select loser, member, -1 as sign from displaced where is_part
        union all
        select distinct loser, loser, 1 from displaced where is_part
    )
    inner join ranked using (member)
    inner join cells using ({{ whole }})
    group by loser, age, age_width
),

unlike_totals as (
    select loser
    from totals_and_parts
    group by loser
    having
        {%- for count in [events, people] %}
        {{ "or " if not loop.first }}abs(sum(excess_{{ count }})) > 0.001 * nullif(sum(total_{{ count }}), 0)
        {%- endfor %}
),

-- Whoever picks no part means the total, which these parts can't give.
remainders as (
    select
        {{ yearly }},
        {%- for key in dimensions %}
        case when loser_{{ key }} = 'all' and bool_or({{ key }} <> 'all') then {{ remainder }} else loser_{{ key }} end as {{ key }},
        {%- endfor %}
        loser as member,
        'the regions or groups do not add up to the row for all: pick them by name' as key_doubts
    from displaced
    semi join unlike_totals using (loser)
    where is_part
    group by {{ yearly }}, loser{% for key in dimensions %}, loser_{{ key }}{% endfor %}
),

-- Whoever picks a group means that of every member, also of one that holds it undivided.
undivided as (
    select distinct
        {{ yearly }},
        {%- for key in dimensions %}
        case when {{ key }} = 'all' and unbroken & {{ 2 ** loop.revindex0 }} = 0 then loser_{{ key }} else {{ key }} end as {{ key }},
        {%- endfor %}
        member,
        'this group has no counts of its own here: they are in the row for all' as key_doubts
    from displaced
    where breadth & ~loser_breadth & ~unbroken <> 0
),

shown_keys as (
    select {{ whole }}, member, has_events, spans_ages, true as is_member from members
    union all by name
    select *, false as is_member
    from (select * from remainders union all select * from undivided)
    anti join members using ({{ whole }})
)
{%- endmacro %}
