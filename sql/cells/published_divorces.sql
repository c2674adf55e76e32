{#- Published divorces and wives side by side, on age groups that both add up to. -#}
with events as not materialized (
    select {{ stored_keys }}, sex, age_from, age_end, case when not spread then 0 end as breakdown, divorces as moves
    from ({{ spread_unknown_ages("divorces", [], by=["sex"]) }})
    where sex = 'female'
),

women as not materialized (
    select {{ women_in_status(part("population", legal_state(), "married")) }}
    from {{ ref("person_years") }}
    where sex = 'female' and {{ has_divorces }}
),

{{ meet("divorces", "events", ["moves"], "women", ["people", "at_risk"], by=["sex"], open_years=open_end) }}
