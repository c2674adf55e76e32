{#- Person-years by `by`, calendar year, age and duration, without a row for each year of each episode.

    The birthday and the anniversary cut a calendar year into at most four
    cells. Four lengths give them all: the time observed, the part of it before
    the birthday, the part before the anniversary, and the part before both.

    An episode has these lengths in full in every year from that of its start to
    the one before its end, plus those up to its end, less those up to its start.
    The full lengths enter a running sum at its start and leave it at its end, so
    the work follows the number of episodes, not of person-years. The sums are of
    whole numbers, or with weights of decimals: exact, so that an empty cell is 0.
-#}
{% macro split_exposure(episodes, by, weight=none) -%}
{%- set cohort = (by + ["birth_year", "clock_year"]) | join(", ") -%}
{%- set exact = "decimal(38, 16)" if weight else "double" -%}
{%- set total = "sum(%s * cast(" ~ weight ~ " as decimal(26, 16)))" if weight else "sum(cast(%s as double))" -%}
{%- set cuts = ["birthday", "anniversary", "both"] -%}
{{ calendar() }},

placed as (
    select
        {{ by | join(", ") }}{{ ", " ~ weight if weight }},
        birth_date // 10000 as birth_year,
        clock_date // 10000 as clock_year,
        {%- for edge in ["start", "end"] %}
        {{ edge }}_date // 10000 as {{ edge }}_year,
        {{ is_leap(edge ~ "_date // 10000") }} as {{ edge }}_leap,
        {{ edge }}_day.in_common as common_{{ edge }},
        {{ edge }}_day.in_leap as leap_{{ edge }},
        {%- endfor %}
        {%- for kind in ["common", "leap"] %}
        birthday.in_{{ kind }} as {{ kind }}_birthday,
        anniversary.in_{{ kind }} as {{ kind }}_anniversary,
        least(birthday.in_{{ kind }}, anniversary.in_{{ kind }}) as {{ kind }}_both{{ "," if loop.first }}
        {%- endfor %}
    from {{ episodes }}
    left join calendar as birthday on birth_date % 10000 = birthday.day_of_year
    left join calendar as anniversary on clock_date % 10000 = anniversary.day_of_year
    left join calendar as start_day on start_date % 10000 = start_day.day_of_year
    left join calendar as end_day on end_date % 10000 = end_day.day_of_year
),

spans as (
    select
        {{ cohort }},
        start_year,
        end_year,
        {%- for edge in ["start", "end"] %}
        {%- set tick = "case when %s_leap then leap_%s else common_%s end" % (edge, edge, edge) %}
        {{ total % tick }} as {{ edge }}_observed,
        {%- for cut in cuts %}
        {{ total % ("least(%s, case when %s_leap then leap_%s else common_%s end)" % (tick, edge, cut, cut)) }} as {{ edge }}_{{ cut }},
        {%- endfor %}
        {%- endfor %}
        {%- for cut in cuts %}
        {{ total % ("common_" ~ cut) }} as common_{{ cut }},
        {{ total % ("leap_" ~ cut) }} as leap_{{ cut }},
        {%- endfor %}
        {{ total % ticks_in_year }} as common_observed
    from placed
    group by {{ cohort }}, start_year, end_year
),

{%- set lengths = ["observed"] + cuts %}
{%- set full_lengths = ["common_observed", "common_birthday", "common_anniversary", "common_both", "leap_birthday", "leap_anniversary", "leap_both"] %}

edges as (
    select
        {{ cohort }},
        case when direction = 1 then start_year else end_year end as edge_year,
        {%- for length in lengths %}
        cast(sum(case when direction = 1 then -start_{{ length }} else end_{{ length }} end) as {{ exact }}) as part_{{ length }},
        {%- endfor %}
        {%- for length in full_lengths %}
        cast(sum(case when direction = 1 then {{ length }} else -{{ length }} end) as {{ exact }}) as {{ length }}{{ "," if not loop.last }}
        {%- endfor %}
    from spans
    cross join (values (1), (-1)) as directions (direction)
    group by {{ cohort }}, case when direction = 1 then start_year else end_year end
),

running as (
    select
        {{ cohort }},
        edge_year,
        coalesce(lead(edge_year) over (partition by {{ cohort }} order by edge_year) - 1, edge_year) as last_year,
        {%- for length in lengths %}
        part_{{ length }},
        {%- endfor %}
        {%- for length in full_lengths %}
        sum({{ length }}) over so_far as {{ length }}{{ "," if not loop.last }}
        {%- endfor %}
    from edges
    window so_far as (partition by {{ cohort }} order by edge_year rows between unbounded preceding and current row)
),

every_year as (
    select *, unnest(generate_series(edge_year, last_year)) as calendar_year
    from running
),

year_lengths as (
    select
        {{ cohort }},
        cast(calendar_year as integer) as year,
        common_observed + case when calendar_year = edge_year then part_observed else 0 end as observed,
        {%- for cut in cuts %}
        case when {{ is_leap("calendar_year") }} then leap_{{ cut }} else common_{{ cut }} end
        + case when calendar_year = edge_year then part_{{ cut }} else 0 end as before_{{ cut }}{{ "," if not loop.last }}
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
