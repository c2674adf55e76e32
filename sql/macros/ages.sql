{#- Where an open last age group ends. -#}
{% set open_end = 125 %}

{#- The ages [fertile_from, fertile_end): those of --ages that lie within 15-49. -#}
{% set fertile_from = "greatest(%s, 15)" % options.ages[0] if options.ages else 15 %}
{% set fertile_end = "least(%s + 1, 50)" % options.ages[1] if options.ages else 50 %}

{#- The ages [first, stop) as a set of bits. Ages from 61 up share the last bit. -#}
{% macro age_bits(first, stop) -%}
{%- if first is integer and stop is integer -%}
{{ [2 ** ([stop, 62] | min) - 2 ** ([first, 61] | min), 0] | max }}
{%- else -%}
((cast(1 as bigint) << least({{ stop }}, 62)) - (cast(1 as bigint) << least({{ first }}, 61)))
{%- endif -%}
{%- endmacro %}

{#- The ages of --ages as a set of bits. -#}
{% macro asked_ages() -%}
{{ age_bits(options.ages[0], "%s + 1" % options.ages[1]) }}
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

{#- The columns that the shared step needs of any cells, besides their counts and doubts. -#}
{% set cell_columns = "age, age_width, listed, given, open_first, from_rates, problem, marginal, left_out" %}

{#- The rate that a cell adds to a life table or a cohort.

    Outside 20-44, a cell that is left out, or that has neither events nor people, adds nothing.
-#}
{% macro counted_rate(events, people) -%}
case when left_out or (marginal and {{ events }} = 0 and {{ people }} = 0) then 0 else {{ ratio(events, people) }} end
{%- endmacro %}

{#- The step `single_ages`: cells for every age from 15 to 49, so that a grouped rate holds at each age of its group.

    `counts` are shared out evenly, and `shares` repeated. An age with no cell is left out, or inside 20-44 is undefined.
    The ages start earlier if a younger cell meets the condition `earlier`.
-#}
{% macro single_ages(source, counts, shares=[], by=[], earlier=none) -%}
{%- set whole = keys.plus(*by) -%}
{%- set flags = ["listed", "given", "open_first", "from_rates"] -%}
repeated as (
    select
        {{ whole }},
        cast(unnest(range({{ "age" if earlier else "greatest(age, %s)" % fertile_from }}, least(age + age_width, {{ fertile_end }}))) as integer) as age,
        {%- for column in counts %}
        {{ column }} / age_width as {{ column }},
        {%- endfor %}
        case when listed and age_width > 5 and age < 45 then concat_ws('; ', {{ wide_groups }}, doubts) else doubts end as doubts,
        {{ (flags + shares) | join(", ") }}, problem, marginal, left_out
    from {{ source }}
),

every_age as (
    select {{ whole }}, cast(unnest(range({{ "least(min(case when %s then age end), %s)" % (earlier, fertile_from) if earlier else fertile_from }}, {{ fertile_end }})) as integer) as age
    from {{ source }}
    group by {{ whole }}
    having bool_or(listed)
),

single_ages as (
    select
        {{ whole }},
        age,
        1 as age_width,
        {%- for flag in flags + ["marginal"] %}
        coalesce({{ flag }}, false) as {{ flag }},
        {%- endfor %}
        coalesce(left_out, age < 20 or age >= 45) as left_out,
        problem,
        doubts,
        {{ (counts + shares) | join(", ") }}
    from every_age
    left join repeated using ({{ whole }}, age)
)
{%- endmacro %}

{#- After `single_ages`, the step `all_ages`: those, and the ages outside 15-49 at which the same cells have women. -#}
{% macro all_ages(source, counts, shares=[], by=[]) -%}
{{ single_ages(source, counts, shares, by) }},

all_ages as (
    select * from single_ages
    union all by name
    select
        {{ keys.plus(*by) }},
        cast(unnest(list_filter(range(age, age + age_width), lambda own: own not between 15 and 49)) as integer) as age,
        1 as age_width,
        {%- for column in counts %}
        {{ column }} / age_width as {{ column }},
        {%- endfor %}
        {{ (["listed", "given", "open_first", "from_rates", "problem", "marginal", "left_out", "doubts"] + shares) | join(", ") }}
    from {{ source }}
    where listed and not left_out and women > 0 and (age < 15 or age + age_width > 50)
)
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
