{#- The initial and constrained estimates of `fertdb estimate-cohabitation`.

    Table 2 of Wilson, "Estimating the cohabiting population". Here married
    excludes the separated.

    Rows: sex, cohabiting, marital_status
    Needs: estimate-cohabitation
    Columns:
    cohabiting: whether the row's people cohabit
    marital_status: legal marital status
    initial: the surveys' estimate, scaled to the totals cohabiting and not
    constrained: the estimate after fitting to every margin
-#}
select
    {{ keys }},
    sex,
    cohabiting,
    marital_status,
    initial_estimate as initial,
    constrained_estimate as constrained
from {{ stored("cohabitation_estimates") }}
