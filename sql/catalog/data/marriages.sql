{#- Marriages as loaded, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    marriages: people who married; NULL where the source marks the cell missing
-#}
select
    {{ public_keys }},
    sex,
    {{ age_limits() }},
    previous_status,
    marriages,
    load_id
from {{ stored("marriages") }}
