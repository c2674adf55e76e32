{#- The people of census households, as loaded.

    Columns:
    household_id: the household's identifier within the year
    person_id: the person's identifier within the household
    sex: female, male or unknown
    age: age in completed years; NULL if unknown
    mother_id: the person_id of the person's mother
    family_id: the family's identifier within the household
    weight: the sampling weight
-#}
select
    {{ public_keys }},
    household_id,
    person_id,
    sex,
    age,
    mother_id,
    family_id,
    marital_status,
    conjugal_state,
    weight
from {{ records("households") }}
