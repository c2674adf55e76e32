{#- Age-specific fertility rates.

    Births over woman-years, on the finest age groups that both add up to.

    Rows: age
    Needs: births, populations
    Options: ages, age_width, period, pool, last_months, infants, se
    Error: asfr
    Columns:
    age_width: years of age in the group
    births: live births, with a share of those of unknown age
    exposure: woman-years
    asfr: births per woman per year
    cumulative: children per woman by the end of the age group
-#}
with rates as (
    select
        {{ keys }},
        age,
        age_width,
        listed,
        {{ real("births") }} as births,
        {{ real("women") }} as exposure,
        {{ ratio("births", "women") }} as asfr,
        {{ running_rate("births", "women") }} as cumulative
    from {{ ref("fertility_cells") }}
    window younger as (partition by {{ keys }} order by age rows unbounded preceding)
)

select * exclude (listed)
from rates
where listed
