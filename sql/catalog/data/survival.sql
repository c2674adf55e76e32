{#- The women's life tables that reproduction uses.

    Columns:
    year: the calendar year; NULL if the table stands for any
    age: the age group's label
    survival: the years lived in the age group for each girl born, over its width: nLx / (n * radix)
-#}
select
    {{ public_keys }},
    {{ age_limits() }},
    survival as {{ stored_keys.shown("survival") }},  -- noqa: AL09
    load_id
from {{ stored("survival") }}
