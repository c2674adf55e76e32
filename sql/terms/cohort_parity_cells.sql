{#- Cells of one woman for each birth cohort and age, with the rates by parity. `year` is the year of birth.

    Rows: age
    Columns:
    births: the cohort's rate, where births are given by order
    women: 1
-#}
{%- set events = ["births"] + births_by_parity %}
with published as (
    {{ regroup(
        "(select *, %s from %s)" % (no_unweighted(["women", "upper_women"]), ref("parity_births")),
        events + ["upper_births"] + births_by_parity | map("replace", "births", "upper_births") | list,
        ["women", "upper_women"],
        shares=["last_parity"]
    ) }}
),

{{ lexis_squares("published", events, ["last_parity"]) }},

halves as (
    {{ halves("all_ages", events, kept=["last_parity"]) }}
    union all by name
    select *, 4 as last_parity from ({{ recorded_halves(events) }})
),

cohorts as (
    {{ by_cohort("halves", events, further="min(last_parity) as last_parity,") }}
)

select * from cohorts
{%- if options.ages %}
-- The births of histories under 15 are a part of every later parity.
where age <= {{ options.ages[1] }} and (age >= {{ options.ages[0] }} or {{ options.ages[0] }} <= 15)
{%- endif %}
