{#- Divorces as loaded, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    divorces: people who divorced, by their age at the divorce; NULL where the source marks the cell missing
-#}
select
    {{ public_keys }},
    sex,
    {{ age_limits() }},
    divorces as {{ stored_keys.shown("divorces") }},  -- noqa: AL09
    load_id
from {{ stored("divorces") }}
