{#- The ends of marriages and the remarriages of histories, each beside the women at risk. -#}
select
    {{ stored_keys }},
    sex, age, age_width, listed, given, open_first, open_last, problem, doubts, marginal, left_out,
    unnest(['divorces', 'remarriages']) as move,
    unnest([divorces, remarriages]) as moves,
    people,
    unweighted_people,
    unnest([married_women, previously_married]) as at_risk,
    unnest([unweighted_married_women, unweighted_previously_married]) as unweighted_at_risk
from {{ ref("recorded_unions") }}
