{#- Published births by the parity that they end, beside all women. Every year of a series has the same parities.

    Rows: parity, age
    Columns:
    births: live births to women of the parity
    upper_births: those in the upper Lexis triangle
    upper_women: woman-years in that triangle
-#}
with numbered as (
    select
        *,
        {{ as_number("birth_order") }} - 1 as place,
        least(min(case when birth_order like '%+' then place end) over series, max(place) over series + 1, 9) as last_parity,
        place = min(place) over (partition by {{ keys }}) as is_first
    from {{ with_triangles(ref("order_cells"), "order_births", "cells.birth_order") }}
    where dataset in (select dataset from fertdb_store.datasets where kind = 'counts')
    window series as (partition by {{ series }})
),

-- An order with no rows has no births.
padded as (
    select *, unnest(case when is_first then range(last_parity + 1) else [least(place, last_parity)] end) as slot
    from numbered
)

select
    {{ keys }},
    {{ as_parity("slot", "last_parity") }} as parity,
    {{ cell_columns }},
    {%- for count in ["births", "upper_births"] %}
    {{ strict_sum(count ~ " * cast(slot = least(place, last_parity) as integer)") }} as {{ count }},
    {%- endfor %}
    women,
    unweighted_women,
    upper_women,
    doubts
from padded
where last_parity > 0
group by all
