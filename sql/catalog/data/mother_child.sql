{#- Children by their own and their mother's age, as loaded or as drawn from households.

    Columns:
    mother_age: her age at the census; NULL for unmatched children
    child_age: the child's age at the census; NULL in the rows that count women
    people: weighted children, or women
-#}
select
    {{ public_keys }},
    mother_age,
    child_age,
    sum(people) as people
from {{ stored("mother_child") }}
group by {{ stored_keys }}, mother_age, child_age
