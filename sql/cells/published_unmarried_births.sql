{#- Published births and women side by side, of the never married and of the previously married, where a dataset tells them apart. -#}
{%- set told_apart = "dataset in (select dataset from fertdb_store.births where marital_status = 'never_married')" %}
with events as not materialized (
    select
        {{ stored_keys }},
        age_from,
        age_end,
        {{ breakdown(["marital_status", "conjugal_state", "birth_order"], spread=true) }},
        births,
        {{ part("births", "marital_status", "never_married") }} as never_married_births,
        {{ previously_married("births") }} as previously_married_births
    from {{ ref("spread_births") }}
    where {{ told_apart }}
),

women as not materialized (
    select
        {{ women_in_status(part("population", "marital_status", "never_married")) }},
        {{ previously_married("population") }} as previously_married
    from {{ ref("person_years") }}
    where sex = 'female' and {{ told_apart }}
),

cells as (
    with {{ meet("births", "events", ["births", "never_married_births", "previously_married_births"], "women", ["people", "at_risk", "previously_married"]) }}
)

select
    * exclude (births, never_married_births, previously_married_births, at_risk, previously_married),
    'female' as sex,
    unnest(['births to the never married', 'births to the previously married']) as move,
    unnest([never_married_births, previously_married_births]) as moves,
    unnest([at_risk, previously_married]) as at_risk
from cells
