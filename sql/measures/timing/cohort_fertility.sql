{#- Completed fertility of birth cohorts, from period rates. `year` is the year of birth.

    Women born in year c are aged x in the years c + x and c + x + 1, so their rate
    is taken as the mean of those two years'. It covers ages 15-49, and a grouped
    rate holds at each age of its group. Ages 15-39 give fertility by age 40.

    Needs: births, populations, 36 years running
    Options: ages, age_width, pool
    Columns:
    completed_fertility: children per woman; NULL unless every age is observed
    mean_age: mean age at birth
    observed_fertility: the sum of the rates at the ages observed
    age_from: first age observed
    age_to: last age observed
    note: why completed fertility is NULL
-#}
{%- set series = keys.without("year", "year_to") %}
{%- set first, last = options.ages or (15, 49) %}
{%- set ages = [last, 49] | min - [first, 15] | max + 1 %}
with {{ single_ages(ref("fertility_cells"), ["births", "women"]) }},

period_rates as (
    select
        {{ series }},
        year,
        age,
        -- Published tables may leave out ages that have no births. Histories lack those at which nobody was observed.
        case when women = 0 then null else {{ counted_rate("births", "women") }} end as rate
    from single_ages
),

cohort_rates as (
    select {{ series }}, year - age - later as cohort, age, avg(rate) as rate
    from period_rates
    cross join (values (0), (1)) as halves (later)
    group by {{ series }}, cohort, age
    having count(rate) = 2
),

cohorts as (
    select
        {{ series }},
        cohort,
        sum(rate) as observed_fertility,
        case when count(*) = {{ ages }} then sum(rate) end as completed_fertility,
        sum((age + 0.5) * rate) as weighted_ages,
        min(age) as age_from,
        max(age) as age_to,
        count(*) as ages
    from cohort_rates
    group by {{ series }}, cohort
)

select
    {{ series }},
    cohort as year,
    {%- if "year_to" in keys %}
    cohort as year_to,
    {%- endif %}
    completed_fertility,
    {{ ratio("weighted_ages", "completed_fertility") }} as mean_age,
    observed_fertility,
    age_from,
    age_to,
    case when completed_fertility is null then concat('observed at ', ages, ' of {{ ages }} ages') end as note
from cohorts
