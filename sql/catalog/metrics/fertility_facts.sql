{#- The metrics of fertility_facts: each column is one, for whatever rows a tool selects.

    Columns:
    tfr: Total fertility rate. Children per woman; it needs every age.
    asfr: Age-specific fertility rate. Births per woman per year, in one age group or a run of them.
    ctfr_married: CTFR, married. Children per woman that are born in this conjugal state.
    ctfr_cohabiting: CTFR, cohabiting. Children per woman that are born in this conjugal state.
    ctfr_not_in_union: CTFR, not in a union. Children per woman that are born in this conjugal state.
    ctfr_unmarried: CTFR, unmarried. Children per woman that are born in any known conjugal state but married.
    ctfr_unknown: CTFR, unknown state. Children per woman whose conjugal state at birth is unknown or not given.
    marital_ratio: Marital births. Their share of the births of known status.
    nonmarital_ratio: Nonmarital births. Their share of the births of known status.
    marital_asfr: Marital fertility rate. Marital births per married woman per year, at the ages selected.
    nonmarital_asfr: Nonmarital fertility rate. Nonmarital births per unmarried woman per year, at the ages selected.
    total_births: Births. All live births at the ages selected.
    woman_years: Woman-years. The exposure at the ages selected.
    fertility_members: Region-years. How many combinations of region, group and year are behind a figure.
-#}
-- noqa: disable=LT02
{#- Where no birth has a status, a state's births are unknown rather than none. #}
{%- set some_state = "(sum(married_births) + sum(unmarried_births) > 0 or sum(births) = 0)" %}
{%- set some_status = "(sum(marital_births) + sum(nonmarital_births) > 0 or sum(births) = 0)" %}
select
    {{ summed_rates("births", "women", summed_ages.births) }} as tfr,
    {{ quotient("births", ["women"]) }} as asfr,
    {%- for state in all_states %}
    {{ summed_rates(state ~ "_births", "women", summed_ages.births, condition=some_state if state != "unknown") }} as ctfr_{{ state }},
    {%- endfor %}
    {{ quotient("marital_births", ["marital_births", "nonmarital_births"]) }} as marital_ratio,
    {{ quotient("nonmarital_births", ["marital_births", "nonmarital_births"]) }} as nonmarital_ratio,
    {{ quotient("marital_births", ["wives"], condition=some_status) }} as marital_asfr,
    {{ quotient("nonmarital_births", ["other_women"], condition=some_status) }} as nonmarital_asfr,
    {{ added_count("births") }} as total_births,
    {{ added_count("women") }} as woman_years,
    count(distinct member) as fertility_members
from fertility_facts
