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

{#- The ages of every rate. Outside them, births count in the GFR, and first marriages under 15 in the nuptiality table. -#}
{% set at_fertile_age = "age between 15 and 49" %}

{#- The calendar years that --period or --where asks for lie between these. -#}
{% set _years_asked = "cast([%s] as bigint[])" % literals(asked_values.get("year", [])) %}
{% set first_year_asked = options.period[0] if options.period else "list_min(%s)" % _years_asked if "year" in asked_values else 0 %}
{% set last_year_asked = options.period[1] if options.period else "list_max(%s)" % _years_asked if "year" in asked_values else 9999 %}

{#- The parts of episodes that are lived at these ages. -#}
{% macro lived_at(episodes, first=15, last=49) -%}
(
    select * from (
        select * replace (
            greatest(start_date, {{ birthday(first) }}) as start_date,
            least(end_date, {{ birthday(last + 1) }}) as end_date,
            first_marriage and clock_date >= {{ birthday(first) }} and clock_date < {{ birthday(last + 1) }} as first_marriage
        )
        from {{ episodes }} as whole_lives
    ) as parts
    where start_date < end_date or first_marriage
)
{%- endmacro %}

{#- Whether a cell of marriages is one of histories under age 15. -#}
{% set is_girlhood = "(age < 15 and unweighted_people is not null)" %}

{#- Marriage cells that say at 15 which younger ages nobody was observed at. As a `with` step it would hold a filter up. -#}
{% macro with_girlhood_doubt(cells) -%}
(
    select
        * exclude (doubts),
        1 + max(case when {{ is_girlhood }} and not listed then age end) over (partition by {{ keys }}, sex) as seen_from,
        {% call sentences() %}
        doubts, case when age = 15 then 'first marriages under age ' || seen_from || ' are not observed' end
        {% endcall %} as doubts
    from {{ cells }}
)
{%- endmacro %}

{#- The rows of `source`, once for each way of putting 'all' in place of `dimensions`: by default the region and all the user's. -#}
{% macro with_totals(source, dimensions=none, condition=none) -%}
{%- set totalled = stored_keys.without("dataset", "year") | list if dimensions is none else dimensions -%}
{%- for key in totalled | reverse -%}
(select * replace (unnest(list_distinct([{{ key }}, {{ "case when %s then 'all' else %s end" % (condition, key) if condition else "'all'" }}])) as {{ key }}) from {% endfor -%}
{{ source }}{% for key in totalled %}){% endfor %}
{%- endmacro %}

{#- One row for each birth and first marriage in `episodes`, in the columns that `tabulate` adds up. -#}
{% macro events_in(episodes, by, weighted) -%}
{%- set weight = "weight" if weighted else "cast(1 as double)" -%}
{%- for date in ["child_date", "clock_date"] %}
    select
        {% for column in by + episode_states %}episodes.{{ column }}, {% endfor %}
        {{ date }} // 10000 as year,
        {{ years_between("birth_date", date) }} as age,
        {{ years_between("clock_date", date) }} as duration,
        cast({{ "birth_order" if loop.first else "null" }} as integer) as birth_order,
        cast(0 as double) as ticks,
        cast(0 as double) as unweighted_ticks,
        {{ weight if loop.first else "cast(0 as double)" }} as births,
        {{ "cast(0 as double)" if loop.first else weight }} as first_marriages
    from {{ episodes }} as episodes
    {%- if loop.first %}
    inner join {{ ref("ordered_children") }} as child on episodes.dataset = child.dataset and episodes.woman_id = child.woman_id
    where child_date >= start_date and child_date < end_date and child_date > birth_date{{ " and interviewed" if weighted }}
    union all
    {%- else %}
    where first_marriage
    {%- endif %}
{%- endfor %}
{%- endmacro %}

{#- Person-years, births and first marriages of `episodes` by `by`, year, age, state and duration.

    `events` stands in for those of the episodes. With `apart`, first marriages have rows of their own.
-#}
{% macro tabulate(episodes, by, weighted, events=none, apart=false) -%}
{%- set cell = (by + episode_states + ["year", "age", "duration"]) | join(", ") -%}
{%- set observed = "(select * from %s as episodes where start_date < end_date%s) as observed" % (episodes, " and exposure_weight > 0" * weighted) -%}
{{ split_exposure(observed, by + episode_states + ["exposure_weight", "interviewed"] * weighted) }},

everything as (
    select
        {{ cell }},
        cast(null as integer) as birth_order,
        {{ "exposure_weight * ticks as " if weighted }}ticks,
        {{ "case when interviewed then ticks else 0 end" if weighted else "ticks" }} as unweighted_ticks,
        0 as births,
        0 as first_marriages
    from pieces
    where ticks > 0
    union all
    select {{ cell }}, birth_order, ticks, unweighted_ticks, births, first_marriages
    from {{ events or "(%s)" % events_in(episodes, by, weighted) }} as events
)

select
    {{ cell }},
    birth_order,
    sum(ticks) / {{ ticks_in_year }} as person_years,
    sum({{ "unweighted_ticks" if weighted else "ticks" }}) / {{ ticks_in_year }} as unweighted_years,
    sum(births) as births,
    sum(first_marriages) as first_marriages
from everything
group by {{ cell }}, birth_order{{ ", ticks > 0" if apart }}
{%- endmacro %}

{#- Whether a row is the total of its dataset. -#}
{% macro is_total() -%}
{% for key in stored_keys.without("dataset", "year") %}{{ key }} = 'all'{{ " and " if not loop.last }}{% endfor %}
{%- endmacro %}

{#- The episodes with their rows for 'all'. A group has its own all-women factor, where one is given. -#}
{% macro episodes_with_totals(episodes) -%}
(
    select * replace (case when {{ is_total() }} then exposure_weight else group_weight end as exposure_weight)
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

{% set entered_late_doubt = "'some women entered late, and their earlier events are taken to be listed'" %}

{#- That doubt, in a dataset in which some woman came under observation after 15. -#}
{% macro late_entries() -%}
case when dataset in (select dataset from {{ records("women") }} where entry_date > {{ birthday(15) }}) then {{ entered_late_doubt }} end
{%- endmacro %}

{% macro with_late_entries(source) -%}
(select * replace ({% call sentences() %}{{ late_entries() }}, doubts{% endcall %} as doubts) from {{ source }})
{%- endmacro %}

{#- The women whom --irregular drop leaves out. -#}
{% macro dropped_women() -%}
select dataset, woman_id
    from {{ ref("lives") }} as lives
    where problem is not null and dataset in (select dataset from fertdb_store.record_sets where drop_irregular)
{%- endmacro %}

{#- An all-women factor in two parts: the woman herself, and the never-married women whom she stands for. -#}
{% macro own_part(factor) -%}
least({{ factor }}, 1)
{%- endmacro %}

{% macro added_part(factor) -%}
greatest({{ factor }} - 1, 0)
{%- endmacro %}
