{#- Published rates as loaded, per person.

    Columns:
    age: the age group's label
    asfr: births per woman
    marital_rate: marital births per married woman
    nonmarital_rate: nonmarital births per unmarried woman
    first_marriage_rate: first marriages per never-married person
    proportion_married: share of women who are married
    marital_ratio: share of births that are marital
-#}
select
    {{ public_keys }},
    sex,
    {{ age_limits() }},
    {{ rate_columns(indicators) }}
from {{ stored("rates") }}
group by {{ stored_keys }}, sex, age_from, age_end
