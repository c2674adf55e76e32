{#- Women by parity as loaded, added up over marital statuses, without the totals that stood beside their parts.

    Columns:
    age: the age group's label
    parity: the children that they have borne: 0, 1 and so on to an open last group such as 4+, or unknown
    population: women; NULL where the source marks the cell missing
    as_of: the date of the count: mid-year or jan1
-#}
select
    {{ public_keys }},
    {{ age_limits() }},
    parity as {{ stored_keys.shown("parity") }},  -- noqa: AL09
    population,
    as_of,
    load_id
from {{ stored("parities") }}
