{#- Stands in for the step person_years, with the people on the 1 January that opens each year, or on that which closes it.

    Every row stays, so that the cells have the same age groups.
-#}
select
    * replace (
        population * case when {{ "first_half and not second_half" if opening else "not first_half" }} then 2 else 0 end as population
    )
from {{ ref("person_years") }}
