{#- Births and women by parity and age group, after the options. All ages of a key have the same open parity.

    Ages outside 15-44 are left out where the women's parity is not known, and under 15 in histories until the first birth.

    Rows: age
    Columns:
    births: live births
    women: woman-years
    last_parity: the open parity
    order_births: live births, if they are given by order
    parity_women: woman-years, if their parity is known
    quotient: births over women, unless those are few
    is_few: whether there are no women, or in published tables 5 or fewer
    from_opening: whether the women by parity are counted at the start of the year of age, as by ONS
    is_impossible: whether, in published tables, 5 women or fewer have more births than the table can pass over
-#}
{%- set unasked %}dataset in (
    select dataset from fertdb_steps.published_parities where listed and women > 0 group by dataset having min(diagonal_rows) = 1
){% endset %}
{%- set from_opening = "true" if options.has("cohort_rule", "year_minus_age") else "false" if options.cohort_rule else unasked %}
{%- set published = stored("published_parities", "fertdb_steps") %}
{%- set people = ["women"] + women_by_parity %}
with every_source as (
    select
        * exclude (from_opening) replace (
            {%- for parity in parities %}
            case when from_opening then opening_{{ parity }} else women_{{ parity }} end as women_{{ parity }},
            {%- endfor %}
            cast(from_opening as integer) as diagonal_rows
        ),
        {{ no_unweighted(people) }}
    from (select *, {{ from_opening }} as from_opening from {{ published }}){{ " where false" if options.last_months }}
    union all by name
    select * from {{ ref("recorded_parities") }}
),

cells as (
    {{ regroup(
        "every_source", ["births"] + births_by_parity, people, shares=["last_parity"], tallies=["diagonal_rows"],
        ungrouped="(age < 15 and unweighted_women is not null)"
    ) }}
),

lowest as (
    select dataset, min(last_parity) as lowest_last from {{ published }} group by dataset
),

judged as (
    select
        * replace (coalesce(min(last_parity) over whole, lowest_last, 4) as last_parity),
        (age + age_width <= 15 or age >= 45) and women_0 is null and problem is null as is_unknown,
        age < 15 and unweighted_women is not null and age < coalesce(min(case when births > 0 then age end) over whole, 15) as is_early,
        {{ stray_births(keys) }} as stray_births
    from cells
    left join lowest using (dataset)
    window whole as (partition by {{ keys }})
),

merged as (
    select
        * replace (
            {%- for count in ["births", "women", "unweighted_women"] %}
            {%- for parity in parities %}
            {{ at_parity(count, parity) }} as {{ count }}_{{ parity }},
            {%- endfor %}
            {%- endfor %}
            listed and not (is_unknown or is_early) as listed,
            left_out or is_unknown or is_early as left_out,
            case when not is_unknown then births end as births
        ),
        case when unweighted_women is null then 5 else 0 end as too_few
    from judged
)

select
    {{ keys }},
    {{ cell_columns }},
    {% call sentences() %}
    doubts,
    case when diagonal_rows > 0 and women_0 is not null then 'women by parity are taken at the start of the year of age, as by ONS' end,
    case
        when {{ at_some_parity("women_# <= too_few and births_# >= 0.5") }}
            then 'births with ' || case when too_few = 5 then '5 or fewer' else 'no' end || ' women at the parity before are left out'
    end,
    case
        when {{ at_some_parity("women_# > too_few and births_# > 2.000001 * women_#") }}
            then 'a rate over 2 counts as 2'
    end
    {% endcall %} as doubts,
    births,
    births as order_births,
    women,
    unweighted_women,
    case when women_0 is not null then women end as parity_women,
    {%- for parity in parities %}
    women_{{ parity }},
    unweighted_women_{{ parity }},
    women_{{ parity }} <= too_few as is_few_{{ parity }},
    case when women_{{ parity }} > too_few then births_{{ parity }} / women_{{ parity }} end as quotient_{{ parity }},
    {%- endfor %}
    too_few = 5 and {{ at_some_parity("is_few_# and births_# > stray_births") }} as is_impossible,
    last_parity,
    diagonal_rows > 0 as from_opening
from merged
