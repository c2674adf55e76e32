{#- Woman-years and births of histories at ages 10-55, by Lexis triangle and by the parity before the birth.

    Columns:
    is_upper: whether the women were born in the year before year - age
    parity: births so far; 4 stands for 4 or more
    women: weighted woman-years
    births: weighted live births
-#}
{%- set group = stored_keys.without("year") %}
with dropped as (
    select dataset, woman_id
    from {{ ref("lives") }}
    where problem is not null and dataset in (select dataset from fertdb_store.record_sets where drop_irregular)
),

mothers as (
    select dataset, woman_id, list_sort(list(birth_date)) as child_dates
    from {{ records("children") }}
    group by dataset, woman_id
),

-- The never-married women whom an all-women factor stands for have the place -1, and no births.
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
        {{ group }},
        cast(least(greatest(place, 0), {{ open_parity }}) as integer) as parity,
        place >= 0 as interviewed,
        weight,
        {%- for factor, name in [("exposure_factor", "exposure_weight"), ("group_factor", "group_weight")] %}
        weight * case when interviewed then {{ own_part(factor) }} else {{ added_part(factor) }} end as {{ name }},
        {%- endfor %}
        birth_date,
        birth_date as clock_date,
        birth_date // 10000 as cohort,
        case when interviewed then child_dates[place + 1] end as child_date,
        greatest(observed_from, {{ birthday(10) }}, case when place > 0 then child_dates[place] end) as start_date,
        least(observed_to, {{ birthday(56) }}, child_date) as end_date,
        child_date >= start_date and child_date < least(observed_to, {{ birthday(56) }}) as has_birth
    from places
),

in_keys as (
    select * from {{ only_wanted(episodes_with_totals("(select * from spells where start_date < end_date or has_birth)")) }}
),

{{ split_exposure(
    "(select * from in_keys where start_date < end_date and exposure_weight > 0)", group | list + ["parity", "cohort", "exposure_weight", "interviewed"]
) }},

everything as (
    select {{ stored_keys }}, age, cohort, parity, exposure_weight * ticks as ticks, ticks * cast(interviewed as integer) as unweighted, 0 as births
    from pieces
    where ticks > 0
    union all by name
    select {{ group }}, child_date // 10000 as year, {{ years_between("birth_date", "child_date") }} as age, cohort, parity, weight as births
    from in_keys
    where has_birth
)

select
    {{ stored_keys }},
    age,
    year - age > cohort as is_upper,
    parity,
    coalesce(sum(ticks), 0) / {{ ticks_in_year }} as women,
    coalesce(sum(unweighted), 0) / {{ ticks_in_year }} as unweighted_women,
    sum(births) as births
from everything
group by {{ stored_keys }}, age, cohort, parity
