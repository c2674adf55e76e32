{#- Published births by the parity that they end, and their parts in the upper Lexis triangle.

    Stored: yes
    Columns:
    births: live births, if they are given by order
    last_parity: the open parity, one less than the open order
    women: woman-years
    upper_births: the births in the upper triangle; NULL without triangles
    upper_women: the same of woman-years
-#}
with numbered as (
    select *, {{ as_number("birth_order") }} - 1 as place
    from {{ with_triangles(ref("order_cells"), by_order=true) }}
    where dataset in (select dataset from fertdb_store.datasets where kind = 'counts')
)

select
    {{ keys }},
    {{ cell_columns }},
    false as open_last,
    doubts,
    {%- for prefix, count in [("", "order_births"), ("upper_", "upper_births")] %}
    {{ strict_sum(count) }} as {{ prefix }}births,
    {%- for parity in parities %}
    {{ strict_sum("%s * cast(least(place, 4) = %d as integer)" % (count, parity)) }} as {{ prefix }}births_{{ parity }},
    {%- endfor %}
    {%- endfor %}
    least(min(case when birth_order like '%+' then place end), max(max(place)) over (partition by {{ series }}) + 1, 4) as last_parity,
    women,
    upper_women
from numbered
group by {{ keys }}, {{ cell_columns }}, doubts, women, upper_women
