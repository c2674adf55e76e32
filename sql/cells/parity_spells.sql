{#- Each stretch [start_date, end_date) that a woman of the histories is observed at one parity, at ages 10-55, under each key.

    Columns:
    parity: her births so far; 4 stands for 4 or more
    place: the same without a limit, and -1 for the never-married women whom an all-women factor stands for
    last_date: when she is last observed at any parity
    has_birth: whether the stretch ends in a birth
-#}
with dropped as (
    {{ dropped_women() }}
),

mothers as (
    select dataset, woman_id, list_sort(list(birth_date)) as child_dates
    from {{ records("children") }}
    group by dataset, woman_id
),

places as (
    select
        *,
        unnest(range(-cast(greatest(exposure_factor, group_factor) > 1 as integer), coalesce(len(child_dates), 0) + 1)) as place
    from {{ ref("observed_women") }}
    left join mothers using (dataset, woman_id)
    anti join dropped using (dataset, woman_id)
    where dataset in (select dataset from fertdb_store.record_sets where has_children)
),

spells as (
    select
        {{ stored_keys.without("year") }},
        place,
        cast(least(greatest(place, 0), 4) as integer) as parity,
        place >= 0 as interviewed,
        weight,
        {%- for factor, name in [("exposure_factor", "exposure_weight"), ("group_factor", "group_weight")] %}
        weight * case when interviewed then {{ own_part(factor) }} else {{ added_part(factor) }} end as {{ name }},
        {%- endfor %}
        birth_date,
        case when interviewed then child_dates[place + 1] end as child_date,
        least(observed_to, {{ birthday(56) }}) as last_date,
        greatest(observed_from, {{ birthday(10) }}, case when place > 0 then child_dates[place] end) as start_date,
        least(last_date, child_date) as end_date,
        coalesce(child_date >= start_date and child_date < last_date, false) as has_birth
    from places
)

select * from {{ only_wanted(episodes_with_totals("spells")) }}
