{#- People from households, with the births that infants stand for: one for each mother, or with --infants multiple all. -#}
select
    {{ stored_keys }},
    sex,
    age,
    marital_status,
    conjugal_state,
    population,
    unweighted_population as unweighted,
    {{ "infants" if options.multiple_infants else "mothers" }} as births,
    cast(null as double) as first_marriages
from {{ stored("household_counts") }}
where sex <> 'unknown'
