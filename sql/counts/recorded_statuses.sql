{#- People of known marital status from individual records. -#}
with known as (
    select
        {{ stored_keys }},
        sex,
        age,
        population as known_status,
        {{ part("population", "marital_status", "never_married") }} as never_married
    from {{ ref("recorded_counts") }}
    where marital_status <> 'unknown' and age between 15 and 50
),

{{ record_cells("known", [], ["known_status", "never_married"], by=["sex"]) }}
