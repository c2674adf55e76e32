{#- Person-years from published populations.

    A mid-year population stands for its whole year. A 1 January population
    stands for half of its own year and half of the year before, so a year has
    exposure only where both of its halves are present.

    Columns:
    population: person-years
    upper_triangle: those of people born in the year before year - age; NULL if that is not known
    first_half: whether the row stands for the first half of the year
    second_half: whether the row stands for the second half of the year
-#}
select
    {{ stored_keys }},
    sex,
    age_from,
    age_end,
    marital_status,
    conjugal_state,
    case when as_of = 'jan1' then population / 2 else population end as population,
    case when as_of = 'jan1' then population / 2 else upper_triangle end as upper_triangle,
    true as first_half,
    as_of = 'mid-year' as second_half
from {{ stored("populations") }}
where age_from is not null
union all by name
select
    {{ stored_keys.without("year") }},
    sex,
    age_from,
    age_end,
    marital_status,
    conjugal_state,
    year - 1 as year,
    population / 2 as population,
    0 as upper_triangle,
    false as first_half,
    true as second_half
from {{ stored("populations") }}
where age_from is not null and as_of = 'jan1'
