{#- The proportion cohabiting by sex, legal marital status, and age or birth cohort.

    Figures 4 and 5 of Wilson, "Estimating the cohabiting population". Filter on
    `cohort` to follow one cohort through the years. Rows whose data do not say who
    cohabits are absent.

    Rows: sex, marital_status, age
    Needs: households or populations by conjugal state
    Options: ages, age_width, period, pool
    Columns:
    marital_status: legal marital status, or all
    age_width: years of age in the group; NULL if it is open
    cohort: year less age: the year of birth of the group's youngest
    population: people of known conjugal state
    cohabiting: those who cohabit
    proportion: cohabiting over population
-#}
with slotted as (
    select
        *,
        unnest(list_distinct([marital_status, 'all'])) as legal_status,
        {{ age_slot("age") }} as slot
    from {{ ref("adult_cells") }}
),

counts as (
    select
        {{ keys }},
        sex,
        legal_status as marital_status,
        min(age) as age,
        nullif(max(age_end), {{ open_end }}) - min(age) as age_width,
        {{ strict_sum("known") }} as population,
        {{ strict_sum("cohabiting") }} as cohabiting
    from slotted
    group by {{ keys }}, sex, legal_status, slot
)

select
    *,
    year - age as cohort,
    {{ ratio("cohabiting", "population") }} as proportion
from counts
where cohabiting is not null and population is distinct from 0
qualify bool_or(marital_status not in ('married', 'separated')) over (partition by {{ keys }}, sex)
