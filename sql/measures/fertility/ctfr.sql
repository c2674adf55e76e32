{#- Contribution of each conjugal state to the total fertility rate.

    From Laplante and Fostik, "Two period measures for comparing the fertility
    of marriage and cohabitation". The conditional TFR is that of a woman who
    spends her whole life in the state, and is often far above any real family
    size; the CTFR is not.

    Rows: conjugal_state
    Needs: births by status, populations
    Options: ages, age_width, period, pool, last_months, infants, se
    Error: ctfr
    Columns:
    ctfr: children per woman born in the state; the states sum to the TFR
    share: ctfr as a share of the TFR
    conditional_tfr: sum over ages of width times the rate of women in the state
    note: why a figure is NULL, or what it leaves out
-#}
with by_state as (
    select
        *,
        {{ of_state("births") }} as state_births,
        {{ of_state("women") }} as state_women
    from {{ ref("fertility_cells") }}
    inner join {{ ref("conjugal_states") }} using ({{ keys }})
),

totals as (
    select
        {{ keys }},
        conjugal_state,
        {{ total_rate("state_births", "women") }} as ctfr,
        {{ total_rate("births", "women") }} as tfr,
        {{ total_rate("state_births", "state_women") }} as conditional_tfr,
        {{ why_no_total("state_births", "women", "births", "women") }} as why_no_ctfr,
        {{ why_no_total("state_births", "state_women", "births", "women in this state") }} as why_no_conditional,
        {{ coverage("state_births", "women") }},
        bool_or(classified) as classified
    from by_state
    group by {{ keys }}, conjugal_state
)

select
    {{ keys }},
    conjugal_state,
    ctfr,
    {{ ratio("ctfr", "tfr") }} as share,
    conditional_tfr,
    {% call note() %}
    case when not classified then 'the births have no known conjugal state or marital status' end,
    case when ctfr is null then why_no_ctfr when conditional_tfr is null then 'no conditional TFR: ' || why_no_conditional end,
    case when ctfr is not null and coalesce(tfr, 0) = 0 then 'no share: the TFR is 0 or unknown' end,
    {{ remarks("ctfr", "births") }}
    {% endcall %} as note
from totals
