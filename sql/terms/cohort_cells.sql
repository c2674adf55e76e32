{#- Cells of one woman for each birth cohort and age. `year` is the year of birth.

    Rows: age
    Columns:
    births: the cohort's rate
    women: 1
    forecast: the part of that rate which --complete adds
-#}
{%- set by_diagonal = "true" if options.has("cohort_rule", "year_minus_age") else "false" %}
{%- set from_records = "false" if options.age_width or options.has("cohort_rule", "year_minus_age") else has_cohort_records %}
with {{ all_ages(with_triangles(ref("fertility_cells")), lexis_counts) }},

recorded as (
    {{ recorded_halves() }}
),

observed as (
    {{ halves("(select * from all_ages where not %s)" % from_records, [], by_diagonal) }}
    union all by name
    select * from recorded where {{ from_records }}
),
{% if options.complete %}
{{ completed("observed", "all_ages", by_diagonal) }},
{% endif %}
cohorts as (
    {{ by_cohort("completed", further="sum(forecast) / count(*) as forecast, count(is_forecast) > 0 as is_forecast,") if options.complete else by_cohort("observed") }}
)

select * from cohorts
where
    age between {{ options.ages[0] if options.ages else 0 }} and {{ options.ages[1] if options.ages else open_end }}
    and (age between 15 and 49 or are_exact)
