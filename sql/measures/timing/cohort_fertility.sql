{#- Completed fertility of birth cohorts, from period rates. `year` is the year of birth.

    Women born in year c are aged x in the years c + x and c + x + 1, so their rate
    is taken as the mean of those two years'. It covers ages 15-49, and a grouped
    rate holds at each age of its group. Ages 15-39 give fertility by age 40.

    Needs: births, populations, 36 years running
    Options: ages, age_width, pool
    Reads:
    completed_fertility, mean_age, observed_fertility: births / women from cohort_cells, where births is not null
    Columns:
    completed_fertility: children per woman; NULL unless every age is observed
    mean_age: mean age at birth
    observed_fertility: the sum of the rates at the ages observed
    age_from: first age observed
    age_to: last age observed
    note:
-#}
{%- set ages = "%s - %s" % (fertile_end, fertile_from) %}
select
    {{ keys }},
    sum(births / women) as observed_fertility,
    case when count(births) = {{ ages }} then observed_fertility end as completed_fertility,
    sum((age + 0.5) * births / women) / nullif(completed_fertility, 0) as mean_age,
    min(age) filter (where births is not null) as age_from,
    max(age) filter (where births is not null) as age_to,
    case when completed_fertility is null then concat('observed at ', count(births), ' of ', {{ ages }}, ' ages') end as caveat
from {{ ref("cohort_cells") }}
group by {{ keys }}
