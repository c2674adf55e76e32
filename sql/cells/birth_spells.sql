{#- Each woman's wait for her next birth at each parity, as far as it falls in each run of years. The exit month does not.

    Twins pass a parity in month 0. The never-married whom an all-women factor stands for stay at parity 0.
    A woman who is left out has a spell of no weight, so that she can be counted.

    Columns:
    is_undated: whether she is left out for a birth that has no date in her life
-#}
with children as (
    select dataset, woman_id, list({{ month_of("birth_date") }}) as months, max(birth_date) as last_child
    from {{ records("children") }} as children
    group by dataset, woman_id
),

dropped as (
    {{ dropped_women() }}
),

women as (
    select
        women.*,
        coalesce(list_sort(months), []) as births,
        coalesce(last_child = {{ unknown_date }} or births[1] <= born, false) as is_undated
    from {{ ref("followed_women") }} as women
    left join children using (dataset, woman_id)
    anti join dropped using (dataset, woman_id)
),

-- The step -1 is of the women whom she stands for.
steps as (
    select
        *,
        unnest(case when is_undated then [0] else range(-cast(added_in_total + added_in_group > 0 as integer), len(births) + 1) end) as step
    from women
),

clocks as (
    select
        * exclude (births),
        cast(greatest(step, 0) as integer) as parity,
        case when step > 0 then births[step] else born end as origin,
        case when step >= 0 and not is_undated then births[step + 1] end as event_month
    from steps
),

spells as (
    select
        *,
        greatest(origin, first_month, 12 * from_year) as first_seen,
        least(event_month, exit_month - 1, 12 * to_year + 11, origin + case when is_undated then 600 else {{ last_month_at_parity }} end) as last_seen
    from clocks
    inner join {{ ref("progression_years") }} as runs using (dataset)
)

select
    {{ stored_keys.without("year") }},
    woman_id,
    stratum,
    cluster,
    from_year,
    parity,
    case when is_undated then 0 else first_seen - origin end as entered,
    case when is_undated then 0 else last_seen - origin end as last_month,
    case when last_seen = event_month then 1 else 0 end as ending,
    {%- for name in ["total", "group"] %}
    case when is_undated then 0 when step >= 0 then own_in_{{ name }} else added_in_{{ name }} end as {{ name }}_weight,
    {%- endfor %}
    cast(step >= 0 and not is_undated as integer) as interviewed,
    added_in_total + added_in_group = 0 as is_only_spell,
    is_undated
from spells
where first_seen <= last_seen
