{#- The women whose own dates are known. Each is observed from her birth or her entry, to her exit. -#}
with women as (
    select
        *,
        {%- if options.last_months %}
        {{ month_of("exit_date") }} - {{ options.last_months }} as first_month,
        {%- endif %}
        greatest(birth_date, coalesce(entry_date, 0)) as first_day
    from {{ records("women") }}
    where birth_date <> {{ unknown_date }} and exit_date <> {{ unknown_date }} and coalesce(entry_date, 0) <> {{ unknown_date }}
)

select
    {{ stored_keys.without("year") }},
    woman_id,
    birth_date,
    exit_date,
    {%- if options.last_months %}
    greatest(first_day, {{ first_of("first_month") }}) as observed_from,
    exit_date // 100 * 100 + 1 as observed_to,
    {%- else %}
    first_day as observed_from,
    exit_date as observed_to,
    {%- endif %}
    coalesce(weight, 1) as weight,
    coalesce(exposure_factor, 1) as exposure_factor,
    coalesce(group_factor, exposure_factor, 1) as group_factor,
    stratum,
    cluster
from women
