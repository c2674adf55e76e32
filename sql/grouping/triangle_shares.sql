{#- The shares of published births and women that lie in the upper Lexis triangle, after the options.

    Only a year whose births have cohorts has rows. Those of no cohort at 12 and under are upper, and at 55 and over lower.
    Both shares are NULL where the births or the women lack cohorts: one side's triangles alone are worse than squares.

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
        min(case when counted = 'births' and own_order is null then share end) over square as of_all,
        case
            when dataset in (select dataset from fertdb_store.births group by dataset having max(upper_triangle) = 0 and sum(births) > 1000) then 0
            when bool_and(known >= 0.99 * amount or (counted = 'births' and age not between 15 and 49)) over square
                then min(case when counted = 'women' then share end) over square
        end as of_women
    from sums
    window square as (partition by {{ keys }}, age)
    qualify bool_or(counted = 'births' and has_cohorts) over (partition by {{ keys }})
)

select
    {{ keys }},
    coalesce(own_order, 'all') as birth_order,
    age,
    case
        when of_women = 0 then 0
        when of_women > 0 then coalesce(share, of_all, case when age <= 12 then 1 when age >= 55 then 0 else 0.5 end)
    end as of_births,
    of_women,
    case when of_women is null and age between 15 and 49 then 'some births or women have no cohort, so their triangles are not used' end as doubts
from beside
where counted = 'births'
