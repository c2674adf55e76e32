{#- Cells as counts that any tool may add up. The metrics of sql/catalog/metrics/ read them, and docs/bi.md gives the rules in words. -#}

{#- The first ages of the groups that a total over ages can hold: a metric has a term for each. -#}
{% set summed_ages = {"births": range(10, 65), "first_marriages": range(5, 50)} %}

{#- The facts of `source`. The first of `event_columns` and of `people_columns` are the whole counts.

    An aggregate can't see a row that is absent, so each member gets a row for every age group of its dataset.
    `rate_years` gives the years of a cell's ages that a total over ages takes in. With `completes`, a total that has only
    events or only people takes the other from its parts. That is right only if an open last group of events takes five
    years of exposure, since the cells don't say which group is open.
-#}
{% macro facts(source, event_columns, people_columns, by=[], rate_years="age_width", completes=false) -%}
{%- set events, people = event_columns[0], people_columns[0] -%}
{%- set series = (["dataset"] + by) | join(", ") -%}
{%- set whole = stored_keys.plus(*by) -%}
{%- set ages = summed_ages[events] -%}
with own_cells as materialized (
    select
        {{ whole }},
        {{ cell_columns }},
        doubts,
        {%- for column in event_columns + people_columns + [people | unweighted] %}
        case when not from_rates then {{ column }} end as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from {{ source }}
),

{{ _overlapping_keys(by) }},

{{ _completed_cells(event_columns, people_columns + [people | unweighted], by, completes) }},

{{ _fact_members(events, people, by) }},

member_cells as materialized (
    select * from cells semi join members using (member)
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
    select
        {{ series }},
        max(age) - min(age) as all_years,
        coalesce(max(age) filter (where age <= 15), min(age)) as needed_from
    from limits
    group by all
),

-- As in the measures, a total may start as late as 20. It then can't be pooled with one that starts earlier.
own_ages as (
    select
        member,
        case when min(age) between 16 and 20 then min(age) end as late_start,
        sum(greatest(least(age + age_width, 45) - greatest(age, 20), 0)) = 25 as spans_ages
    from useful_cells
    group by member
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
    left join own_ages using (member)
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
            when is_crossed then 'the {{ counts[events].table }} and the population are broken down in different ways: to combine them, use --pool'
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
        all_years - coalesce(late_start - needed_from, 0) as dataset_years,
        case
            when not (is_member and has_events and coalesce(spans_ages, false)) then null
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
