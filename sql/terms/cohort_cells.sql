{#- Cells of one woman for each birth cohort and age. `year` is the year of birth.

    Rows: age
    Columns:
    births: the cohort's rate
    women: 1
    forecast: the part of that rate which --complete adds
-#}
{%- set of_records = "dataset in (select dataset from fertdb_store.record_sets where has_records and has_children)" %}
{%- set from_records = "false" if options.has("cohort_rule", "year_minus_age") else of_records %}
with {{ lexis_squares(
    with_triangles("(select * from %s where %s)" % (ref("fertility_cells"), "true" if options.complete else "not " ~ from_records)), ["births"]
) }},

observed as (
    {{ halves("(select * from all_ages where not %s)" % from_records, ["births"]) }}
    union all by name
    select * from ({{ recorded_halves(["births"]) }}) where {{ from_records }}
),
{% if options.complete %}
{{ completed("observed", "all_ages") }},

cohorts as (
    {{ by_cohort("completed", ["births"], further="avg(forecast) as forecast, count(is_forecast) > 0 as is_forecast,") }}
)
{%- else %}
cohorts as (
    {{ by_cohort("observed", ["births"]) }}
)
{%- endif %}

select * from cohorts
where (age between 15 and 49 or are_exact){{ " and age between %s and %s" % options.ages if options.ages }}
