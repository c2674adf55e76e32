{#- Births as loaded, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    births: live births; NULL where the source marks the cell missing
    upper_triangle: the births to women born in year - age - 1, who are the row's upper Lexis triangle; the rest were born in year - age. NULL where the source gives no cohort
-#}
select
    {{ public_keys }},
    {{ age_limits() }},
    marital_status,
    conjugal_state,
    birth_order,
    births,
    load_id,
    upper_triangle as {{ stored_keys.shown("upper_triangle") }}  -- noqa: AL09
from {{ stored("births") }}
