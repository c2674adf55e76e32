{#- Marital fertility at every age from 15 to 49, beside the women's nuptiality table.

    Columns:
    marital_rate: marital births per married woman, f(x)
    counted_rate: the same, but 0 at a marginal age that has no married women
    tfr_weight: share of women who are married
    atfr_weight: share of the nuptiality table's women who have married by mid-age
-#}
with {{ single_ages(ref("fertility_cells"), ["marital_births", "wives", "other_women"]) }},

women as (
    select
        {{ keys }},
        age,
        1 - (single_before + single_after) / 2 as atfr_weight
    from {{ ref("marriage_survival") }}
    where sex = 'female'
)

select
    {{ keys }},
    age,
    listed,
    atfr_weight,
    {{ ratio("marital_births", "wives") }} as marital_rate,
    {{ counted_rate("marital_births", "wives") }} as counted_rate,
    {{ ratio("wives", "wives + other_women") }} as tfr_weight
from single_ages
left join women using ({{ keys }}, age)
