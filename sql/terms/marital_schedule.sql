{#- The fertility cells at every age from 15 to 49, beside the women's nuptiality table.

    Rows: age
    Columns:
    marital_rate: marital births per married woman, f(x)
    counted_rate: the same, but 0 at a marginal age that has no married women
    marital_ratio: share of births that are marital
    tfr_weight: share of women who are married
    atfr_weight: share of the nuptiality table's women who have married by mid-age
-#}
with {{ single_ages(
    ref("fertility_cells"),
    ["births", "marital_births", "nonmarital_births", "women", "wives", "other_women", "unweighted_wives"],
    shares=["given_proportion", "given_ratio"]
) }},

weights as (
    select
        {{ keys }},
        age,
        first_marriage_rate,
        single_before,
        {%- if options.lag_months %}
        {%- set lag = "%s / 12" % options.lag_months %}
        -- Marriages are even over the year of age, and exposure starts a fraction of a year after each.
        1 - single_before
        + (single_before - single_after) * pow(1 - {{ lag }}, 2) / 2
        - (lag(single_before, 1, 1) over (partition by {{ keys }} order by age) - single_before) * pow({{ lag }}, 2) / 2 as atfr_weight
        {%- else %}
        1 - (single_before + single_after) / 2 as atfr_weight
        {%- endif %}
    from {{ ref("marriage_survival") }}
    where sex = 'female'
)

select
    *,
    {{ ratio("marital_births", "wives") }} as marital_rate,
    {{ counted_rate("marital_births", "wives") }} as counted_rate,
    {{ marital_ratio() }} as marital_ratio,
    {{ proportion_married() }} as tfr_weight
from single_ages
left join weights using ({{ keys }}, age)
