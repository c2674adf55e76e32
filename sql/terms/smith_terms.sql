{#- The terms of Smith's equations at each age: published rates where there are any, and otherwise the counts'. Nothing is added up.

    Rows: age
    Columns:
    asfr: births per woman
    marital_rate: marital births per married woman
    nonmarital_rate: nonmarital births per unmarried woman
    proportion_married: share of women who are married
    marital_ratio: share of births that are marital
    published: whether the rates are published ones
-#}
with published as (
    select
        {{ stored_keys }}, age, age_width,
        {{ rate_cell("doubts") }},
        true as from_rates,
        asfr as births, marital_rate as marital_births, nonmarital_rate as nonmarital_births,
        1 as women, 1 as wives, 1 as other_women,
        proportion_married as given_proportion, marital_ratio as given_ratio
    from {{ ref("rate_terms") }}
),

cells as (
    select * from {{ with_load_doubts("published", ["births"]) }}
    union all by name
    select * from {{ ref("fertility_counts") }}
    anti join published using ({{ stored_keys }})
    where listed
)

select
    *,
    {%- if "year_to" in keys %}
    year as year_to,
    {%- endif %}
    {{ ratio("births", "women") }} as asfr,
    {{ ratio("marital_births", "wives") }} as marital_rate,
    {{ ratio("nonmarital_births", "other_women") }} as nonmarital_rate,
    {{ proportion_married() }} as proportion_married,
    {{ marital_ratio() }} as marital_ratio,
    from_rates as published
from cells
{%- if options.ages %}
where age >= {{ options.ages[0] }} and age + age_width <= {{ options.ages[1] }} + 1
{%- endif %}
