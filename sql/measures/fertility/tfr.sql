{#- Total fertility rate, general fertility rate and mean age at childbearing.

    The TFR is NULL unless the ages with exposure span 20-44, or the ages asked
    for. Births under 15 or over 44 that have no population are left out of it,
    and the note says how many.

    Needs: births, populations
    Options: ages, age_width, period, pool, last_months, infants, se
    Error: tfr
    Columns:
    tfr: children per woman: the sum over ages of width times ASFR
    gfr: all births per woman aged 15-44
    mean_age: mean of the age groups' midpoints, weighted by their rates
    births: all live births
    age_from: first age with births and exposure
    age_to: last age with births and exposure
    note: why a figure is NULL, or what it leaves out
-#}
with totals as (
    select
        {{ keys }},
        {{ total_rate("births", "women") }} as tfr,
        {{ weighted_ages("births", "women") }} as weighted_ages,
        {{ strict_sum(real("births"), "filter (where listed)") }} as all_births,
        case
            when {{ covers("women > 0 and births is not null", 15, 44) }}
                then {{ strict_sum("women_15_44", "filter (where age < 45 and age + age_width > 15)") }}
        end as gfr_women,
        {{ coverage("births", "women") }},
        {{ why_no_total("births", "women", "births", "women") }} as why_null,
        bool_or(listed and age_width > 5 and age < 45) as wide_groups
    from {{ ref("fertility_cells") }}
    group by {{ keys }}
    having bool_or(listed)
)

select
    {{ keys }},
    tfr,
    {{ ratio("all_births", "gfr_women") }} as gfr,
    {{ ratio("weighted_ages", "tfr") }} as mean_age,
    all_births as births,
    age_from,
    age_to,
    {% call note() %}
    case when tfr is null then why_null end,
    case when tfr is not null and gfr_women is null then 'the GFR needs counts at ages 15-44' end,
    case when tfr = 0 then 'no births, so no mean age' end,
    case when tfr is not null and wide_groups then 'some age groups are over five years wide' end,
    {{ remarks("tfr", "births") }}
    {% endcall %} as note
from totals
