{#- Woman-years and births of histories at ages 10-55, by Lexis triangle.

    Columns:
    is_upper: whether the women were born in the year before year - age
    women: weighted woman-years
    births: weighted live births
-#}
with spells as (
    select * from {{ ref("parity_spells") }}
),

{{ years_and_births("(select * replace (last_date as end_date) from spells where place <= 0)", ["cohort"]) }}

select
    {{ stored_keys }},
    age,
    year - age > cohort as is_upper,
    {{ summed_years("ticks") }} as women,
    {{ summed_years("unweighted_ticks") }} as unweighted_women,
    {%- for parity in parities %}
    {{ summed_births(parity) }} as births_{{ parity }},
    {%- endfor %}
    {{ summed_births() }} as births
from everything
group by {{ stored_keys }}, age, cohort
