{#- Births as loaded, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    births: live births; NULL where the source marks the cell missing
-#}
select
    {{ public_keys }},
    {{ age_limits() }},
    marital_status,
    conjugal_state,
    birth_order,
    births,
    load_id
from {{ stored("births") }}
