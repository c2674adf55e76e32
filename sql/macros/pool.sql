{#- The step `rekeyed`: the rows of `source` under the keys that --period and
    --pool give them. Nothing is added up yet.

    members: how many of the source's keys share the new one
    caveat: a remark on years that the period lacks, or on members that only other years have
-#}
{% macro pool(source, by=[]) -%}
{%- set kept = stored_keys.without(*pooled_keys).plus(*by) -%}
{%- set summed = pooled_keys | reject("equalto", "year") | list -%}
{%- if pooled_keys -%}
to_pool as (
    select *
    from {{ source }}
    {%- if pooled_years %}
    where {{ pooled_years }}
    {%- endif %}
    {%- for key in summed %}
    {{ "qualify" if loop.first else "and" }} (
        -- A row for 'all' is left out beside its parts.
        {{ key }} <> 'all' or bool_and({{ key }} = 'all') over (partition by {{ stored_keys.without(*summed).plus(*by) }})
    )
    {%- endfor %}
),

rekeyed as (
    select
        * replace (min(year) over whole as year{% for key in summed %}, 'all' as {{ key }}{% endfor %}),
        max(year) over whole as year_to,
        count(distinct ({{ pooled_keys | join(", ") }})) over whole as members,
        {%- set years = options.period[1] - options.period[0] + 1 if options.period else "max(year) over whole - min(year) over whole + 1" %}
        case when count(distinct year) over whole < {{ years }} then format(
            'the data hold only {} of the {} years', count(distinct year) over whole, {{ years }}
        )
        {%- if summed %}
        {%- set parts = summed | join(" <> 'all' and ") ~ " <> 'all'" %}
        when bool_and({{ parts }}) over whole and members < count(distinct year) over whole
            * count(distinct ({{ summed | join(", ") }})) filter (where {{ parts }}) over (partition by {{ kept.without("year") }})
            then 'some of the pooled regions or groups have data in other years only'
        {%- endif %}
        end as caveat
    from to_pool
    window whole as (partition by {{ kept }})
)
{%- else -%}
rekeyed as (
    select *, 1 as members, cast(null as varchar) as caveat from {{ source }}
)
{%- endif %}
{%- endmacro %}

{#- The first age of the --age-width group that an age falls in. -#}
{% macro age_slot(age) -%}
{%- set width = options.age_width or 1 -%}
{%- set origin = options.ages[0] // 5 * 5 if options.ages else 15 -%}
{{ origin }} + {{ width }} * cast(floor(({{ age }} - {{ origin }}) / {{ width }}) as integer)
{%- endmacro %}

{#- Cells after --period, --pool, --ages and --age-width: counts are added up
    here, before any measure divides them. -#}
{% macro regroup(source, event_columns, people_columns, by=[], given=[]) -%}
{%- set whole = keys.plus(*by) -%}
{%- set counts = event_columns + people_columns -%}
{%- set step = namespace(last="rekeyed") -%}
{%- if not (pooled_keys or options.ages or options.age_width) -%}
select *, case when from_rates then 'from published rates' end as caveat from {{ source }}
{%- else -%}
with {{ pool(source, by) }}

{%- if options.ages %}
{%- set first, stop = options.ages[0], options.ages[1] + 1 %}
{%- set inside = "age >= %d and age + age_width <= %d" | format(first, stop) %},

-- A group that the ages asked for cut in two can't be used.
in_ages as (
    select * replace (
        greatest(age, {{ first }}) as age,
        least(age + age_width, {{ stop }}) - greatest(age, {{ first }}) as age_width,
        {%- for column in counts %}
        case when {{ inside }} then {{ column }} end as {{ column }},
        {%- endfor %}
        case when {{ inside }} then problem else 'cut' end as problem
    )
    from rekeyed
    where age < {{ stop }} and age + age_width > {{ first }} and (listed or {{ inside }})
)
{%- set step.last = "in_ages" %}
{%- endif %}

{%- if pooled_keys or options.age_width %},

slots as (
    select
        *,
        {{ age_slot("age") }} as slot_from,
        {{ age_slot("age + age_width - 1") }} + {{ options.age_width or 1 }} as slot_end
    from {{ step.last }}
),

reach as (
    select *, max(slot_end) over (
        partition by {{ whole }} order by slot_from, slot_end
        rows between unbounded preceding and 1 preceding
    ) as reached
    from slots
),

-- Cells whose slots overlap make one group.
grouped as (
    select *, max(case when reached is null or reached <= slot_from then slot_from end) over (
        partition by {{ whole }} order by slot_from
    ) as group_start
    from reach
),

added as (
    select
        {{ whole }},
        min(age) as age,
        max(age + age_width) - min(age) as age_width,
        bool_or(listed) as listed,
        bool_or(open_first) as open_first,
        case
            when bool_or(problem = 'cut') then 'cut'
            when bool_or(from_rates) and count(*) > 1 then 'rates_added'
            when bool_and(problem is not distinct from 'no_population') then 'no_population'
            when count(problem) > 0 or sum(age_width) <> min(members) * (max(age + age_width) - min(age))
                then '{{ "incomplete_pool" if pooled_keys else "mismatch" }}'
        end as problem,
        min(caveat) as caveat,
        bool_or(from_rates) as from_rates,
        {%- for column in given %}
        min({{ column }}) as {{ column }},
        {%- endfor %}
        {%- for column in counts %}
        {{ strict_sum(column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from grouped
    group by {{ whole }}, group_start
),

regrouped as (
    select * replace (
        {%- for column in people_columns %}
        case when problem is null then {{ column }} end as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    )
    from added
)
{%- set step.last = "regrouped" %}
{%- endif %}

select
    {{ whole }},
    age,
    age_width,
    listed,
    open_first,
    problem,
    case when from_rates then concat_ws('; ', 'from published rates', caveat) else caveat end as caveat,
    from_rates,
    {%- for column in given %}
    case when problem is null then {{ column }} end as {{ column }},
    {%- endfor %}
    {{ cell_flags(event_columns) }},
    {{ counts | join(", ") }}
from {{ step.last }}
{%- endif %}
{%- endmacro %}
