{#- How closely the constrained estimates of `fertdb estimate-cohabitation` meet each margin.

    Rows: sex, margin
    Needs: estimate-cohabitation
    Columns:
    margin: cohabiting, not_cohabiting, or a legal marital status
    target: the total that the estimates must add up to
    fitted: what they add up to
    residual: fitted less target
-#}
select
    {{ keys }},
    sex,
    margin,
    target,
    fitted,
    fitted - target as residual
from {{ stored("cohabitation_margins") }}
