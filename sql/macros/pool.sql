{#- The step `rekeyed`: the rows of `source` under the keys that --period and --pool give them. Nothing is added up yet.

    A stored key is a member, and a new key a whole. `sides` has an aggregate for each table behind the source: its size
    in a member, or NULL if the member lacks the table. Each side picks members of its own, since only one of two tables
    may be broken down by a dimension. For each side the rows get:

    for_<side>: whether the row counts on that side
    <side>_members: how many members the whole has on it
    lacks_<side>: whether some member of the other side has nothing on this one

    and pool_doubts, about the whole. docs/queries.md gives the rules in words.
-#}
{% macro pool(source, by=[], sides={"rows": "0"}) -%}
{%- set summed = pooled_keys | reject("equalto", "year") | list -%}
{%- set kept = stored_keys.without("dataset", "year", *summed) | list -%}
{%- set whole = stored_keys.without(*pooled_keys).plus(*by) -%}
{%- set yearly = stored_keys.without(*summed).plus("side", *by) -%}
{%- if not pooled_keys -%}
rekeyed as not materialized (
    select
        *,
        {%- for side in sides %}
        true as for_{{ side }}, 1 as {{ side }}_members, false as lacks_{{ side }},
        {%- endfor %}
        cast(null as varchar) as pool_doubts
    from {{ source }}
)
{%- else -%}
held as (
    select
        {{ stored_keys.plus(*by) }},
        kind,
        unnest([{{ literals(sides) }}]) as side,
        unnest([{{ sides.values() | join(", ") }}]) as size
    from {{ source }}
    inner join fertdb_store.datasets using (dataset)
    where {{ pooled_years }}
    group by {{ stored_keys.plus(*by) }}, kind
),

{{ _members(summed, kept, whole, yearly, by) }},

{{ _wholes(summed, whole, yearly, sides) }},

chosen as (
    select
        {{ stored_keys.plus(*by) }},
        {%- for key in kept %}
        own_{{ key }},
        {%- endfor %}
        {%- for side in sides %}
        bool_or(side = '{{ side }}') as for_{{ side }}{{ "," if not loop.last }}
        {%- endfor %}
    from members
    group by all
),

-- Left to itself, DuckDB may first join every row of the source to every whole of its dataset.
in_wholes as materialized (
    select chosen.*, wholes.* exclude ({{ whole }}) from chosen inner join wholes on {{ whole.equal("chosen", "wholes") }}
),

rekeyed as not materialized (
    select
        source.* replace (
            chosen.first_year as year
            {%- for key in summed %}, 'all' as {{ key }}{% endfor %}
            {%- for key in kept %}, chosen.{{ key }} as {{ key }}{% endfor %}
        ),
        {%- for side in sides %}
        chosen.for_{{ side }}, chosen.{{ side }}_members, chosen.lacks_{{ side }},
        {%- endfor %}
        chosen.year_to,
        chosen.pool_doubts
    from {{ source }} as source
    inner join in_wholes as chosen
        on {{ stored_keys.without(*kept).plus(*by).equal("source", "chosen") }}
        {%- for key in kept %} and source.{{ key }} = chosen.own_{{ key }}{% endfor %}
)
{%- endif %}
{%- endmacro %}

{#- The condition that two members count some of the same people. -#}
{% macro _overlap(summed, one, other) -%}
{% for key in summed %} and ({{ one }}.{{ key }} in ('all', {{ other }}.{{ key }}) or {{ other }}.{{ key }} = 'all'){% endfor %}
{%- endmacro %}

{#- The step `members`: for each whole, year and side, keys that count everyone once. -#}
{% macro _members(summed, kept, whole, yearly, by) -%}
{%- set places = stored_keys | list -%}
-- In a dimension that is not pooled, a member that has no row for 'all' offers its parts. Records always have one.
offered as (
    select
        {%- for key in kept %}
        {{ key }} as own_{{ key }},
        {%- endfor %}
        *
    from held
    where size is not null
),

towards_all as (
    select
        *,
        {% for key in kept %}cast({{ key }} <> own_{{ key }} as integer) * {{ 2 ** (places | length) + 2 ** places.index(key) }} + {% endfor %}0 as depth,
        {% for key in summed %}cast({{ key }} = 'all' as integer) * {{ 2 ** (places | length - places.index(key)) }} + {% endfor %}0 as breadth
    from {{ only_wanted(with_totals("offered", kept, "kind = 'counts'")) }}
),

coarsest as (
    select * from towards_all
    qualify
        min(depth) over (partition by {{ whole }}, side) = 0
        and depth = min(depth) over (partition by {{ stored_keys.plus("side", *by) }})
),

-- In a pooled dimension, a row for 'all' gives way to its parts.
members as (
    select * from coarsest
    {%- if summed %}
    where breadth = 0
    union all
    select totals.*
    from (select * from coarsest where breadth > 0) as totals
    anti join coarsest as parts
        on {{ yearly.equal("totals", "parts") }} and totals.breadth > parts.breadth{{ _overlap(summed, "totals", "parts") }}
    {%- endif %}
)
{%- endmacro %}

{#- The step `wholes`: what each whole's members cover, and so what it is in doubt. -#}
{% macro _wholes(summed, whole, yearly, sides) -%}
{%- set group = stored_keys.without("year", *summed) -%}
{%- set years = "%s - %s + 1" % (options.period[1], options.period[0]) if options.period else "max(year) - min(year) + 1" -%}
distinct_members as (
    select {{ yearly.plus(*summed) }}, kind, max(depth) as depth, sum(size) as size, count(*) as stored_keys
    from members
    group by all
),

-- Members whose other side is not the same member: either it is cut up in another way, or it is absent.
unpaired as (
    select * from distinct_members
    qualify count(*) over (partition by {{ yearly.without("side").plus(*summed) }}) < {{ sides | length }}
),

lacking as (
    select {{ whole.of("one") }}, list(distinct one.side) filter (where other.side is null) as lone_sides, count(other.side) > 0 as crossed
    from unpaired as one
    left join unpaired as other
        on {{ yearly.without("side").equal("one", "other") }} and one.side <> other.side{{ _overlap(summed, "one", "other") }}
    group by all
),
{% if summed %}
known as (
    select {{ group }}, {{ summed | join(", ") }} from towards_all
    union
    select {{ group }}, {{ summed | join(", ") }} from {{ every_member() }} semi join (select * from held where kind = 'counts') using (dataset)
),

-- How many values each pooled dimension has, in a whole's own group over the years, and in any group.
extents as (
    select
        {%- for key in summed %}
        greatest(count(distinct nullif({{ key }}, 'all')), 1) as {{ key }}_values,
        min({{ key }}_anywhere) as {{ key }}_found,
        {%- endfor %}
        {% for key in summed %}{{ key }}_values < min({{ key }}_anywhere) or {% endfor %}false as fewer_values,
        {{ group }}
    from known
    inner join (
        select dataset{% for key in summed %}, count(distinct nullif({{ key }}, 'all')) as {{ key }}_anywhere{% endfor %} from known group by dataset
    ) using (dataset)
    group by {{ group }}
),

unlike_totals as (
    select distinct {{ whole }}, true as unlike_total
    from (select {{ yearly }}, sum(size) as parts from distinct_members group by all)
    inner join (select * from coarsest where depth = 0{% for key in summed %} and {{ key }} = 'all'{% endfor %}) using ({{ yearly }})
    where abs(size - parts) > 0.001 * size
),
{% endif %}
wholes as (
    select
        {{ whole }},
        min(year) as first_year,
        max(year) as year_to,
        {%- for side in sides %}
        coalesce(sum(stored_keys) filter (where side = '{{ side }}'), 0) as {{ side }}_members,
        coalesce(bool_or(len(list_filter(lone_sides, lambda lone: lone <> '{{ side }}')) > 0), false) as lacks_{{ side }},
        {%- endfor %}
        {% call sentences() %}
        case when count(distinct year) < {{ years }} then format('the data hold only {} of the {} years', count(distinct year), {{ years }}) end,
        {%- if summed %}
        case
            when min(kind) <> 'histories'
                and sum({% for key in summed %}case when {{ key }} = 'all' then {{ key }}_values else 1 end * {% endfor %}1)
                < count(distinct (year, side)){% for key in summed %} * min({{ key }}_values){% endfor %}
                then 'some of the pooled regions or groups lack data here, or have them in other years only'
        end,
        case
            when min(kind) = 'counts' and bool_or(fewer_values){% for key in summed %} and bool_and({{ key }} <> 'all'){% endfor %}
                then 'other groups are pooled over more regions or groups than this one'
        end,
        {%- for key in summed %}
        {%- if key in asked_values %}
        {%- set asked = "(list_unique(['all', %s]) - 1)" % literals(asked_values[key]) %}
        case
            when {{ asked }} > 1 and min({{ key }}_found) < {{ asked }}
                then format('the data hold only {} of the {} regions or groups asked for', min({{ key }}_found), {{ asked }})
        end,
        {%- endif %}
        {%- endfor %}
        case when bool_or(unlike_total) then 'the pooled regions or groups do not add up to the row for all' end,
        case when bool_or(crossed) then 'the events and the population are added up from different regions or groups' end,
        {%- endif %}
        case when max(depth) > 0 then 'where a row for all is absent, its parts are added up' end
        {% endcall %} as pool_doubts
    from distinct_members
    left join lacking using ({{ whole }})
    {%- if summed %}
    left join unlike_totals using ({{ whole }})
    inner join extents using ({{ group }})
    {%- endif %}
    group by {{ whole }}
)
{%- endmacro %}
