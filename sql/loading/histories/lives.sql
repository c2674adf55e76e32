{#- Each woman beside each of her unions, or once if she has none, with what is wrong with the union. -#}
select
    {{ stored_keys.without("year") }},
    woman_id,
    birth_date,
    observed_from,
    observed_to,
    weight,
    exposure_factor,
    group_factor,
    stratum,
    cluster,
    start_date,
    marriage_date,
    end_date,
    union_order,
    next_start,
    marriages,
    case
        when {{ unknown_date }} in (start_date, marriage_date, end_date) then 'union_date_unknown'
        when start_date < birth_date or marriage_date < start_date or end_date < coalesce(marriage_date, start_date)
            then 'union_dates_out_of_order'
        when coalesce(end_date, marriage_date, start_date) > exit_date then 'union_after_exit'
        when next_start < coalesce(end_date, {{ unknown_date }}) then 'unions_overlap'
    end as problem
from {{ ref("observed_women") }} as women
left join {{ ref("ordered_unions") }} as unions using (dataset, woman_id)
