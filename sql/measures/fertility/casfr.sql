{#- Contribution of each conjugal state to the age-specific fertility rates.

    From Laplante and Fostik, "Two period measures for comparing the fertility
    of marriage and cohabitation". The CASFR divides by all women, so it needs
    no population by state; the conditional rates do.

    Rows: age, conjugal_state
    Needs: births by status, populations
    Options: ages, age_width, period, pool, last_months, infants, se
    Error: casfr
    Columns:
    age_width: years of age in the group
    births: live births in the state
    casfr: births in the state per woman of any state; the states sum to the ASFR
    cumulative: children per woman born in the state by the end of the age group
    share_of_women: share of the age group's women who are in the state
    conditional_asfr: births in the state per woman in the state
    conditional_cumulative: running total of width times conditional_asfr
-#}
with running_totals as (
    select
        {%- for state in all_states %}
        {{ running_rate(state ~ "_births", "women") }} as {{ state }}_cumulative,
        {{ running_rate(state ~ "_births", state ~ "_women") }} as {{ state }}_conditional,
        {%- endfor %}
        *
    from {{ ref("fertility_cells") }}
    window younger as (partition by {{ keys }} order by age rows unbounded preceding)
),

by_state as (
    select
        *,
        {{ of_state("births") }} as state_births,
        {{ of_state("women") }} as state_women
    from running_totals
    inner join {{ ref("conjugal_states") }} using ({{ keys }})
    where listed
)

select
    {{ keys }},
    age,
    conjugal_state,
    age_width,
    {{ real("state_births") }} as births,
    {{ ratio("state_births", "women") }} as casfr,
    {{ of_state("cumulative") }} as cumulative,
    {{ ratio("state_women", "women") }} as share_of_women,
    {{ ratio("state_births", "state_women") }} as conditional_asfr,
    {{ of_state("conditional") }} as conditional_cumulative
from by_state
