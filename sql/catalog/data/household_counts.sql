{#- The counts drawn from households.

    Columns:
    age: age in completed years; NULL if unknown
    population: weighted people
    mothers: weighted women aged 15-49 with a child under 1: the unique births
    infants: those children, at their mother's weight: the multiple births
-#}
select
    {{ public_keys }},
    sex,
    age,
    marital_status,
    conjugal_state,
    population,
    mothers,
    infants
from {{ stored("household_counts") }}
