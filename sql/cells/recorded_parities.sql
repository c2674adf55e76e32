{#- Births and women by parity from histories, at ages 10-49. -#}
with squares as (
    select
        {{ stored_keys }},
        age,
        age < 15 as is_outer,
        unnest([{{ literals(parities) }}]) as parity,
        {%- for count, name in [("births", "order_births"), ("women", "parity_women"), ("unweighted_women", "unweighted_parity_women")] %}
        unnest([
            {%- for parity in parities %}sum(case when own.parity = {{ loop.index0 }} then own.{{ count }} else 0 end){{ ", " if not loop.last }}{% endfor -%}
        ]) as {{ name }},
        {%- endfor %}
        sum(own.women) as women,
        sum(own.unweighted_women) as unweighted_women
    from {{ ref("history_triangles") }} as own
    where age < 50
    group by {{ stored_keys }}, age
),

recorded as (
    with {{ record_cells("squares", ["order_births"], ["women", "parity_women"], by=["parity"], first=10) }}
)

select
    *,
    false as from_rates,
    0 as diagonal_rows
from {{ with_load_doubts(with_late_entries("recorded"), ["births", "populations"], recorded=true) }}
