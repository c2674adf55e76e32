{#- Populations as loaded, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    population: people; NULL where the source marks the cell missing
    as_of: the date of the count: mid-year or jan1
-#}
select
    {{ public_keys }},
    sex,
    {{ age_limits() }},
    marital_status,
    conjugal_state,
    population,
    as_of,
    load_id
from {{ stored("populations") }}
