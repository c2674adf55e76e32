{#- For each fertility cell, what the life table of its key gives. A key that has no life table has no rows.

    A key takes the table of its own region and groups before one for all, and that of its own year before one with no year.
    A period takes the mean of its years' tables.

    Rows: age
    Columns:
    years_lived: years that a newborn girl can expect to live at these ages, L; NULL if the table lacks some of them
    cuts_a_group: whether the cell holds only a part of one of the table's age groups
-#}
{%- set group = stored_keys.without("dataset", "year") %}
{%- set last_year = "wanted.year_to" if options.is_pooled else "wanted.year" %}
with cells as (
    select {{ keys }}, age, age_width from {{ ref("fertility_cells") }}
    where dataset in (select dataset from fertdb_store.survival)
),

wanted as (
    select distinct {{ keys }}{% for key in group %}, {{ key }} as own_{{ key }}{% endfor %} from cells
),

tables as (
    select distinct {{ stored_keys }} from {{ records("survival") }}
),

chosen as (
    select
        wanted.* replace ({% for key in group %}own_{{ key }} as {{ key }}{{ ", " if not loop.last }}{% endfor %}),
        {%- for key in group %}
        wanted.{{ key }} as table_{{ key }},
        {%- endfor %}
        tables.year as table_year,
        {{ last_year }} - wanted.year + 1 as years_wanted,
        [{% for key in group %}own_{{ key }} <> wanted.{{ key }}{{ ", " if not loop.last }}{% endfor %}] as borrowed
    from {{ with_totals("wanted") }} as wanted
    inner join tables
        on {{ stored_keys.without("year").equal("wanted", "tables") }} and coalesce(tables.year, wanted.year) between wanted.year and {{ last_year }}
),

best as (
    select * from chosen
    qualify rank() over (partition by {{ keys }} order by len(list_filter(borrowed, lambda part: part)), borrowed, table_year is null) = 1
),

by_year as (
    select
        {{ keys.of("cells") }},
        age,
        table_year,
        years_wanted,
        list_contains(borrowed, true) as is_borrowed,
        case
            when sum(least(age + age_width, age_end) - greatest(age, age_from)) = age_width
                then sum((least(age + age_width, age_end) - greatest(age, age_from)) * survival)
        end as years_lived,
        bool_or(age_from < age or age_end > age + age_width) as cuts_a_group
    from cells
    inner join best on {{ keys.equal("cells", "best") }}
    left join {{ records("survival") }} as lives
        on
            best.dataset = lives.dataset{% for key in group %} and table_{{ key }} = lives.{{ key }}{% endfor %}
            and table_year is not distinct from lives.year and age_from < age + age_width and age_end > age
    group by {{ keys.of("cells") }}, age, age_width, table_year, years_wanted, is_borrowed
)

select
    {{ keys }},
    age,
    {{ strict_sum("years_lived") }} / count(*) as years_lived,
    bool_or(cuts_a_group) as cuts_a_group,
    {% call sentences() %}
    case
        when bool_or(is_borrowed){% for key in pooled_keys | reject("equalto", "year") %}{{ " or true" if key in asked_values }}{% endfor %}
            then 'the life table is that of all regions or groups'
    end,
    case
        when count(table_year) = 0 then 'the life table has no year, and is taken to hold in this one'
        when count(*) < min(years_wanted) then format('only {} of the {} years have a life table', count(*), min(years_wanted))
    end
    {% endcall %} as doubts
from by_year
group by {{ keys }}, age
