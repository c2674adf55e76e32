{#- Union table: a cohort of women who enter and leave unions, and have children, at the year's rates.

    Everyone starts at 15 never in a union, and nobody dies. With M(x) the rates between the
    states, l(x+1) = l(x)(I + M/2)(I - M/2)⁻¹. Histories give four states. Published tables
    give the three of the law, and without divorces the nuptiality table.

    Rows: age, state
    Needs: marriages, populations by status, or else women and their unions
    Options: ages, age_width, period, pool, last_months
    Reads:
    share, years, births: from union_rates
    Columns:
    age: year of age
    state: never_in_union, cohabiting, married or after_union; from published tables never_married, married or previously_married
    share: share of the cohort in the state at exact age x, l(x)
    years: years per woman lived in the state at this age: (l(x) + l(x+1)) / 2
    births: children per woman born in the state at this age: years times the state's fertility rate
-#}
-- noqa: disable=PRS,LT02
with tables as {{ multistate(ref("union_rates")) }},

{{ in_states("tables", ref("union_rates")) }}

select
    {{ keys }},
    age,
    state,
    share,
    years,
    births,
    case when years is null then fault else 'no births: ' || birth_fault end as caveat
from in_states
where is_observed or years is not null
