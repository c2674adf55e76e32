{#- Shares of births inside and outside marriage, and the rates behind them.

    Covers all ages with births; ages 15-44 give equation 8 of Smith (2019),
    Genus 75:9. The two ratios need no population.

    Needs: births by status
    Options: ages, age_width, period, pool, last_months, infants
    Columns:
    marital_ratio: share of births of known status that are marital
    nonmarital_ratio: share of births of known status that are nonmarital
    overall_rate: births per woman
    proportion_married: share of women of known status who are married
    marital_rate: marital births per married woman
    nonmarital_rate: nonmarital births per unmarried woman
    births: all live births
    note: why a figure is NULL, or what it leaves out
-#}
with totals as (
    select
        {{ keys }},
        {%- for column in ["births", "marital_births", "nonmarital_births"] %}
        {{ strict_sum(real(column), "filter (where listed or not marginal)" if pooled_keys else "filter (where listed)") }} as {{ column }},
        {%- endfor %}
        {%- for column in ["women", "wives", "other_women"] %}
        {{ strict_sum(real(column), "filter (where listed and not left_out)") }} as {{ column }},
        {%- endfor %}
        bool_or(problem = 'cut') as cut,
        bool_or(from_rates) as from_rates,
        bool_or(listed and left_out and births > 0) as births_without_women,
        min(caveat) as caveat
    from {{ ref("fertility_cells") }}
    group by {{ keys }}
    having bool_or(listed)
)

select
    {{ keys }},
    {{ ratio("marital_births", "marital_births + nonmarital_births") }} as marital_ratio,
    {{ ratio("nonmarital_births", "marital_births + nonmarital_births") }} as nonmarital_ratio,
    {{ ratio("births", "women") }} as overall_rate,
    {{ ratio("wives", "wives + other_women") }} as proportion_married,
    {{ ratio("marital_births", "wives") }} as marital_rate,
    {{ ratio("nonmarital_births", "other_women") }} as nonmarital_rate,
    births,
    {% call note() %}
    case
        when cut then 'the ages asked for cut through an age group'
        when from_rates then 'needs counts of births; marital_fertility has the ratios by age'
        when births is null then 'births are missing at some ages'
        when marital_births + nonmarital_births is null then 'the births are not broken down by marital status'
        when marital_births + nonmarital_births = 0 then 'no births have a known marital status'
        when births - marital_births - nonmarital_births > 1e-9 * births
            then 'leaves out ' || {{ in_words("births - marital_births - nonmarital_births") }} || ' births of unknown status'
    end,
    case
        when from_rates then null
        when women is null then 'no rates: some ages with births have no population'
        when wives + other_women is null then 'the women are not broken down by marital status'
        when wives = 0 then 'no women are married'
        when other_women = 0 then 'no women are unmarried'
        when births_without_women then 'the rates count births at some ages that have no population'
    end,
    caveat
    {% endcall %} as note
from totals
