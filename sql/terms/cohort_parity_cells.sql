{#- Cells of one woman for each birth cohort, parity and age. `year` is the year of birth.

    Rows: parity, age
    Columns:
    births: births to women of the parity, for each woman of the cohort
    women: 1
-#}
with {{ all_ages(ref("next_births"), lexis_counts, by=["parity"]) }},

halves as (
    {{ halves("all_ages", ["parity"], "true" if options.has("cohort_rule", "year_minus_age") else "false") }}
    union all by name
    ({{ recorded_halves(by_parity=true) }})
),

cohorts as (
    {{ by_cohort("halves", ["parity"]) }}
)

select * from cohorts
{%- if options.ages %}
-- The births of histories under 15 are a part of every later parity.
where age <= {{ options.ages[1] }} and (age >= {{ options.ages[0] }} or {{ options.ages[0] }} <= 15)
{%- endif %}
