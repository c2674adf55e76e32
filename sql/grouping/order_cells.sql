{#- The fertility cells with one row for each birth order.

    Births of unknown order are spread over the known ones at their age. Where
    pooled tables end at different orders, the lowest open one holds.

    Rows: birth_order, age
    Columns:
    order_births: live births of the order
-#}
with {{ pool(ref("order_counts")) }},

capped as (
    select
        * replace (
            case
                when try_cast(rtrim(birth_order, '+') as integer) >= cap then cap || '+'
                else birth_order
            end as birth_order
        )
    from (
        select *, min(case when birth_order like '%+' then cast(rtrim(birth_order, '+') as integer) end) over (partition by {{ keys }}) as cap
        from rekeyed
    )
),

in_cells as (
    select {{ keys.of("cells") }}, cells.age, capped.birth_order, {{ strict_sum("capped.births") }} as counted
    from capped
    inner join {{ ref("fertility_cells") }} as cells
        on {{ keys.match("capped", "cells") }} and capped.age_end > cells.age and capped.age_from < cells.age + cells.age_width
    where cells.listed
    group by {{ keys.of("cells") }}, cells.age, capped.birth_order
),

sums as (
    select
        {{ keys }},
        age,
        {{ strict_sum("counted") }} as with_order,
        sum(counted) filter (where birth_order <> 'unknown') as known_order
    from in_cells
    group by {{ keys }}, age
),

own_orders as (
    select distinct {{ keys }}, birth_order
    from capped
    where birth_order <> 'unknown'
),

datasets_orders as (
    select distinct dataset, birth_order from own_orders
),

without_orders as (
    select distinct {{ keys }}
    from {{ ref("fertility_cells") }}
    anti join own_orders using ({{ keys }})
    where listed
),

-- A key with no births by order has the orders of the others.
orders as (
    select * from own_orders
    union all
    select {{ keys.of("without_orders") }}, others.birth_order
    from without_orders
    inner join datasets_orders as others using (dataset)
)

select
    {{ keys }},
    birth_order,
    {{ cell_columns }},
    {% call sentences() %}
    doubts, case when with_order > known_order * (1 + 1e-12) then 'births of unknown order are spread over the known orders' end
    {% endcall %} as doubts,
    births,
    women,
    unweighted_women,
    case
        when births = 0 then 0
        when abs(with_order - births) <= 1e-9 * births then {{ ratio("coalesce(counted, 0) * births", "known_order") }}
    end as order_births
from {{ ref("fertility_cells") }}
inner join orders using ({{ keys }})
left join sums using ({{ keys }}, age)
left join in_cells using ({{ keys }}, age, birth_order)
