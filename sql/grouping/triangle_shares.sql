{#- The shares of published births and women that lie in the upper Lexis triangle, after the options.

    Only a year whose births have cohorts has rows. Those of no cohort at 12 and under are upper, and at 55 and over lower.

    Rows: birth_order, age
    Columns:
    of_births: the share of the order's births
    of_women: the share of woman-years
-#}
with counts as (
    select {{ stored_keys }}, 'births' as counted, birth_order, age_from, age_end, births as amount, upper_triangle
    from {{ stored("births") }}
    union all
    select {{ stored_keys }}, 'women', 'all', age_from, age_end, population, upper_triangle
    from {{ ref("person_years") }}
    where sex = 'female'
),

{{ pool("(select * from counts where dataset in (select dataset from fertdb_store.births where upper_triangle is not null))", by=["counted"]) }},

sums as (
    select
        {{ keys }},
        counted,
        case when grouping(birth_order) = 0 then birth_order end as own_order,
        case when age_from = 0 then age_end - 1 else age_from end as age,
        sum(amount) as amount,
        coalesce(sum(amount) filter (where upper_triangle is not null), 0) as known,
        sum(upper_triangle) / nullif(known, 0) as share,
        count(upper_triangle) > 0 as has_cohorts
    from rekeyed
    where age_from is not null
    group by {{ keys }}, counted, age, rollup (birth_order)
    having own_order is distinct from 'all'
),

beside as (
    select
        *,
        min(case when counted = 'women' and known > 0.99 * amount then share end) over square as of_women,
        min(case when counted = 'births' and own_order is null then share end) over square as of_all
    from sums
    window square as (partition by {{ keys }}, age)
    qualify bool_or(counted = 'births' and has_cohorts) over (partition by {{ keys }})
)

select
    {{ keys }},
    coalesce(own_order, 'all') as birth_order,
    age,
    case when beside.of_women = 0 then 0 else coalesce(share, of_all, case when age <= 12 then 1 when age >= 55 then 0 else 0.5 end) end as of_births,
    coalesce(beside.of_women, 0.5) as of_women,
    {% call sentences() %}
    case when known < 0.99 * amount and age between 15 and 49 then 'births of unknown cohort are shared between the two cohorts of their age' end,
    case when beside.of_women is null and age between 15 and 49 then 'the two cohorts of a year and age are taken to have half of its women each' end
    {% endcall %} as doubts
from beside
where counted = 'births'
