{#- Populations as loaded, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    population: people; NULL where the source marks the cell missing
    as_of: the date of the count: mid-year or jan1
    upper_triangle: the people born in year - age - 1, who are the row's upper Lexis triangle; the rest were born in year - age. NULL where the source gives no cohort
-#}
select
    {{ public_keys }},
    sex,
    {{ age_limits() }},
    marital_status,
    conjugal_state,
    population,
    as_of,
    load_id,
    upper_triangle as {{ stored_keys.shown("upper_triangle") }}  -- noqa: AL09
from {{ stored("populations") }}
