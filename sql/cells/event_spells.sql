{#- Each woman's spell in each process of event_table. The never-married whom an all-women factor stands for have spells too.

    A woman who is left out has a spell of no weight, so that she can be counted.

    Columns:
    place: the process
    is_irregular: whether she is left out for her unions
    is_undated: whether she is left out for a birth that has no date in her life
    lacks_reason: whether her first marriage ends, and nothing says how
-#}
{%- set died = "widow|death|died|dead|deceas|d[eé]c[eè]s|veu[fv]|vi[uú][dv]|vedov|falle?c|muert|\\bmort|[oó]bito"
    ~ "|witw|storben|\\btod|weduw|overl[ei]|\\bd[öø]d|死|사별" %}
{%- set parted = "s[eé]par|divor|dissol|annul|break|broke|split|ruptur|trenn|sch[ei]{2}d|skil[dtsm]|離|离|이혼" %}
with unions as (
    select
        dataset,
        woman_id,
        bool_or(problem is not null) as is_irregular,
        min(start_date) as first_start,
        min(case when union_order = 1 then marriage_date end) as its_wedding,
        min(case when union_order = 1 then end_date end) as its_end,
        min(marriage_date) as first_wedding,
        min(case when marriages = 1 and marriage_date is not null then end_date end) as marriage_end
    from {{ ref("lives") }} as lives
    where union_order is not null
    group by dataset, woman_id
),

-- end_reason is in the user's own words. Any that name neither a death nor a parting, or both, say nothing.
reasons as (
    select dataset, woman_id, marriage_date as first_wedding, end_date as marriage_end, bool_or(is_death) as is_death
    from (select *, regexp_matches(lower(end_reason), '{{ died }}') as is_death from {{ records("unions") }} as unions)
    where marriage_date is not null and end_date <> start_date and is_death <> regexp_matches(lower(end_reason), '{{ parted }}')
    group by all
),

children as (
    select
        dataset,
        woman_id,
        min(birth_date, 2) as first_two,
        max(birth_date) as last_child
    from {{ records("children") }} as children
    group by dataset, woman_id
),

women as (
    select
        women.*,
        coalesce(is_irregular, false) as is_irregular,
        {{ month_of("first_two[1]") }} as first_child,
        {{ month_of("first_two[2]") }} as second_child,
        coalesce(last_child = {{ unknown_date }} or first_child <= born, false) as has_undated,
        {{ month_of("first_start") }} as united,
        {{ month_of("coalesce(its_wedding, its_end)") }} as cohabited_to,
        {{ month_of("first_wedding") }} as married,
        {{ month_of("marriage_end") }} as married_to,
        coalesce(its_wedding = first_start, false) as is_direct,
        its_wedding is not null as is_wed,
        is_death
    from {{ ref("followed_women") }} as women
    left join unions using (dataset, woman_id)
    left join reasons using (dataset, woman_id, first_wedding, marriage_end)
    left join children using (dataset, woman_id)
    where {{ is_in_cohorts }}
),

clocks as (
    select
        *,
        has_undated and not is_irregular and place in ({{ process("first_birth") }}, {{ process("second_birth") }}) as is_undated,
        case place
            when {{ process("second_birth") }} then case when coalesce(second_child > first_child, true) then first_child end
            when {{ process("first_cohabitation_end") }} then case when not is_direct then united end
            when {{ process("first_marriage_end") }} then married
            else born
        end as origin,
        case place
            when {{ process("first_union") }} then united
            when {{ process("first_marriage") }} then married
            when {{ process("first_birth") }} then first_child
            when {{ process("second_birth") }} then second_child
            when {{ process("first_cohabitation_end") }} then cohabited_to
            when {{ process("first_marriage_end") }} then married_to
        end as event_month,
        case place
            when {{ process("first_union") }} then is_direct
            when {{ process("first_cohabitation_end") }} then not is_wed
            when {{ process("first_marriage_end") }} then is_death
            else false
        end as is_second
    from women
    cross join (
        values
        {%- for _, _, by_age in processes.values() %}
        ({{ loop.index0 }}, 1){{ ", (%d, 0)" % loop.index0 if by_age }}{{ "," if not loop.last }}
        {%- endfor %}
    ) as kinds (place, interviewed)
    where interviewed = 1 or added_in_total + added_in_group > 0
),

spells as (
    select
        *,
        not is_irregular and not is_undated as is_kept,
        greatest(first_month - origin, 0) as entered,
        interviewed = 1 and coalesce(event_month < exit_month, false) as has_event,
        case when has_event then event_month else exit_month end - origin as last_month
    from clocks
)

select
    {{ stored_keys.without("year") }},
    woman_id,
    stratum,
    cluster,
    place,
    case when is_kept then entered else 0 end as entered,
    case when is_kept then least(last_month, 601) else 0 end as last_month,
    case when is_kept and has_event then case when is_second then 2 else 1 end else 0 end as ending,
    {%- for name in ["total", "group"] %}
    case when not is_kept then 0 when interviewed = 1 then own_in_{{ name }} else added_in_{{ name }} end as {{ name }}_weight,
    {%- endfor %}
    case when is_kept then interviewed else 0 end as interviewed,
    added_in_total + added_in_group = 0 as is_only_spell,
    is_irregular and spells.interviewed = 1 as is_irregular,
    is_undated and spells.interviewed = 1 as is_undated,
    ending > 0 and is_second is null as lacks_reason
from spells
where not is_kept or (origin < exit_month and spells.last_month >= spells.entered)
