{#- The births, or the women, of each cell in parts that don't overlap, for the audit of what is withheld.

    marital_only and nonmarital_only are what the legal statuses have beyond the conjugal states, and may be below 0.
    The separated are in both, with opposite signs.
-#}
{%- set marital, nonmarital = ("marital_births", "nonmarital_births") if whole == "births" else ("wives", "other_women") %}
select
    cell,
    {{ keys }},
    age,
    age_width,
    coalesce(married_{{ whole }}, 0) as married,
    coalesce(cohabiting_{{ whole }}, 0) as cohabiting,
    coalesce(not_in_union_{{ whole }}, 0) as not_in_union,
    coalesce(unmarried_{{ whole }}, 0) - cohabiting - not_in_union as other_unmarried,
    {{ whole }} - married - coalesce(unmarried_{{ whole }}, 0) as "unknown",
    coalesce({{ marital }}, 0) - married as marital_only,
    coalesce({{ nonmarital }}, 0) - coalesce(unmarried_{{ whole }}, 0) as nonmarital_only
from {{ cells }}
where not from_rates and {{ whole }} is not null
order by cell
