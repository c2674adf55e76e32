{#- A union status is stored as its position in this list. -#}
{% set union_statuses = ["never_in_union", "cohabiting", "married_direct", "married_after_cohabitation", "after_union", "unknown"] %}

{% macro status(name) -%}
{{ union_statuses.index(name) }}
{%- endmacro %}

{% macro union_status() -%}
case status{% for name in union_statuses %} when {{ loop.index0 }} then '{{ name }}'{% endfor %} end
{%- endmacro %}

{#- What an episode keeps constant, besides the woman's own attributes. -#}
{% set episode_states = ["status", "ever_married", "union_order", "married_in_year"] %}

{#- The rows of `source`, once for each way of putting 'all' in place of the region and the dimensions. -#}
{% macro with_totals(source) -%}
{%- set query = namespace(text=source) -%}
{%- for key in stored_keys.without("dataset", "year") -%}
{%- set query.text = "(select * replace (unnest(list_distinct([%s, 'all'])) as %s) from %s)" % (key, key, query.text) -%}
{%- endfor -%}
{{ query.text }}
{%- endmacro %}

{#- Person-years by `by`, calendar year, age and duration, without a row for each year of each episode.

    The birthday and the anniversary cut a calendar year into at most four
    cells. Four lengths give them all: the time observed, the part of it before
    the birthday, the part before the anniversary, and the part before both.

    Each episode gives two rows. Its end adds these lengths for the part of the
    year up to that date, and its start takes them away. Its start also adds the
    lengths of a whole year to a running sum over the years, which its end takes
    away again. So the work follows the number of episodes, not of person-years.
    The sums are of whole numbers, or with weights of decimals, so they are exact
    and an empty cell is 0.
-#}
{% macro split_exposure(episodes, by, weight=none) -%}
{%- set cohort = by + ["birth_year", "clock_year"] -%}
{%- set times = " * cast(%s as decimal(26, 16))" % weight if weight else " * cast(1 as double)" -%}
{%- set lengths = ["observed", "before_birthday", "before_anniversary", "before_both"] -%}
{{ calendar() }},
{% for edge in ["start", "end"] %}
{{ edge }}_ticks as (
    select
        {{ by | join(", ") }}{{ ", " ~ weight if weight }},
        birth_date // 10000 as birth_year,
        clock_date // 10000 as clock_year,
        {{ edge }}_date // 10000 as year,
        case when {{ is_leap(edge ~ "_date // 10000") }} then edge.in_leap else edge.in_common end as tick,
        {{ is_leap(edge ~ "_date // 10000") }} as leap,
        birthday.in_common as birthday_common,
        birthday.in_leap as birthday_leap,
        anniversary.in_common as anniversary_common,
        anniversary.in_leap as anniversary_leap
    from {{ episodes }}
    left join calendar as edge on {{ edge }}_date % 10000 = edge.day_of_year
    left join calendar as birthday on birth_date % 10000 = birthday.day_of_year
    left join calendar as anniversary on clock_date % 10000 = anniversary.day_of_year
),
{% endfor %}
edges as (
    {%- for edge, part, whole in [("start", "-", ""), ("end", "", "-")] %}
    {%- set birthday = "case when leap then birthday_leap else birthday_common end" %}
    {%- set anniversary = "case when leap then anniversary_leap else anniversary_common end" %}
    select
        {{ cohort | join(", ") }},
        year,
        {{ part }}sum(tick{{ times }}) as part_observed,
        {{ part }}sum(least(tick, {{ birthday }}){{ times }}) as part_before_birthday,
        {{ part }}sum(least(tick, {{ anniversary }}){{ times }}) as part_before_anniversary,
        {{ part }}sum(least(tick, {{ birthday }}, {{ anniversary }}){{ times }}) as part_before_both,
        {%- for kind in ["common", "leap"] %}
        {{ whole }}sum(birthday_{{ kind }}{{ times }}) as {{ kind }}_before_birthday,
        {{ whole }}sum(anniversary_{{ kind }}{{ times }}) as {{ kind }}_before_anniversary,
        {{ whole }}sum(least(birthday_{{ kind }}, anniversary_{{ kind }}){{ times }}) as {{ kind }}_before_both,
        {%- endfor %}
        {{ whole }}{{ "sum(%d%s)" % (ticks_in_year, times) if weight else "count(*) * cast(%d as double)" % ticks_in_year }} as common_observed
    from {{ edge }}_ticks
    group by {{ cohort | join(", ") }}, year
    {{ "union all" if loop.first }}
    {%- endfor %}
),

{%- set sums = ["common_observed", "common_before_birthday", "common_before_anniversary", "common_before_both",
    "leap_before_birthday", "leap_before_anniversary", "leap_before_both"] %}
{%- set exact = "decimal(38, 16)" if weight else "double" %}

running as (
    select
        {{ cohort | join(", ") }},
        year as edge_year,
        coalesce(lead(year) over so_far - 1, year) as last_year,
        {%- for length in lengths %}
        cast(sum(part_{{ length }}) as {{ exact }}) as part_{{ length }},
        {%- endfor %}
        {%- for name in sums %}
        sum(cast(sum({{ name }}) as {{ exact }})) over so_far as {{ name }}{{ "," if not loop.last }}
        {%- endfor %}
    from edges
    group by {{ cohort | join(", ") }}, year
    window so_far as (partition by {{ cohort | join(", ") }} order by year)
),

every_year as (
    select *, cast(unnest(generate_series(edge_year, last_year)) as integer) as year
    from running
),

year_lengths as (
    select
        {{ cohort | join(", ") }},
        year,
        {%- for length in lengths %}
        cast({% if loop.first %}common_{{ length }}{% else %}case when {{ is_leap("year") }} then leap_{{ length }} else common_{{ length }} end{% endif %} as {{ exact }})
        + case when year = edge_year then part_{{ length }} else 0 end as {{ length }}{{ "," if not loop.last }}
        {%- endfor %}
    from every_year
),

four_cells as (
    select
        {{ by | join(", ") }},
        year,
        year - birth_year - younger as age,
        year - clock_year - earlier as duration,
        case
            when younger = 1 and earlier = 1 then before_both
            when younger = 1 then before_birthday - before_both
            when earlier = 1 then before_anniversary - before_both
            else observed - before_birthday - before_anniversary + before_both
        end as ticks
    from year_lengths
    cross join (values (1, 1), (1, 0), (0, 1), (0, 0)) as sides (younger, earlier)
),

person_years as (
    select
        {{ by | join(", ") }},
        year,
        age,
        duration,
        cast(sum(ticks) as double) / {{ ticks_in_year }} as person_years
    from four_cells
    where ticks > 0
    group by {{ by | join(", ") }}, year, age, duration
)
{%- endmacro %}

{#- Person-years, births and first marriages of `episodes` by `by`, year, age, state and duration. -#}
{% macro tabulate(episodes, by, weighted) -%}
{%- set cell = by + episode_states -%}
{%- set weight = "weight" if weighted else "cast(1 as double)" -%}
{{ split_exposure("(select * from %s where start_date < end_date) as observed" % episodes, cell, "exposure_weight" if weighted) }},

born as (
    select
        {% for column in cell %}episodes.{{ column }}, {% endfor %}
        child.child_date // 10000 as year,
        {{ years_between("birth_date", "child.child_date") }} as age,
        {{ years_between("clock_date", "child.child_date") }} as duration,
        child.birth_order,
        {{ weight }} as births
    from {{ episodes }} as episodes
    inner join {{ ref("ordered_children") }} as child
        on episodes.dataset = child.dataset and episodes.woman_id = child.woman_id
    where child.child_date >= start_date and child.child_date < end_date
),

wed as (
    select
        {{ cell | join(", ") }},
        clock_date // 10000 as year,
        {{ years_between("birth_date", "clock_date") }} as age,
        {{ weight }} as first_marriages
    from {{ episodes }} as episodes
    where first_marriage
)

select
    {{ cell | join(", ") }}, year, age, duration,
    cast(null as integer) as birth_order,
    person_years,
    cast(0 as double) as births,
    cast(0 as double) as first_marriages
from person_years
union all
select {{ cell | join(", ") }}, year, age, duration, cast(birth_order as integer), 0, sum(births), 0
from born
group by {{ cell | join(", ") }}, year, age, duration, birth_order
union all
select {{ cell | join(", ") }}, year, age, 0, cast(null as integer), 0, 0, sum(first_marriages)
from wed
group by {{ cell | join(", ") }}, year, age
{%- endmacro %}

{#- The episodes with their rows for 'all'. A group has its own all-women factor, where one is given. -#}
{% macro episodes_with_totals(episodes) -%}
(
    select * replace (
        case
            when {% for key in stored_keys.without("dataset", "year") %}{{ key }} = 'all'{{ " and " if not loop.last }}{% endfor %}
                then exposure_weight
            else group_weight
        end as exposure_weight
    )
    from {{ with_totals(episodes) }}
)
{%- endmacro %}

{#- Tabulated rows as they are stored: without a children table, births are not known. -#}
{% macro known_births(counts) -%}
(
    select counts.* replace (
        case when has_children then births end as births,
        case when status <> {{ status("unknown") }} then duration end as duration
    )
    from {{ counts }} as counts
    inner join fertdb_store.record_sets using (dataset)
)
{%- endmacro %}

{#- The marital status and conjugal state of a row of history counts. -#}
{% macro history_statuses() -%}
case
            when status = {{ status("unknown") }} then 'unknown'
            when status in ({{ status("married_direct") }}, {{ status("married_after_cohabitation") }}) then 'married'
            when ever_married then 'previously_married'
            else 'never_married'
        end as marital_status,
        case
            when status = {{ status("unknown") }} then 'unknown'
            when status in ({{ status("married_direct") }}, {{ status("married_after_cohabitation") }}) then 'married'
            when status = {{ status("cohabiting") }} then 'cohabiting'
            else 'not_in_union'
        end as conjugal_state
{%- endmacro %}
