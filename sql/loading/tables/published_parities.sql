{#- Findings about births by order and the women who could have had them. -#}
{%- set series = stored_keys.without("year") %}
with cells as (
    select
        *,
        {%- for parity in parities %}
        {%- set own = at_parity("births", parity) %}
        case when {{ own }} >= 1 and {{ own }} > 2 * {{ at_parity("women", parity) }} then {{ own }} else 0 end{{ " +" if not loop.last }}
        {%- endfor %} as without_women,
        {{ stray_births(stored_keys) }} as stray_births
    from {{ stored("published_parities", "fertdb_steps") }}
    where listed
),

found as (
    select
        {{ stored_keys }},
        case when bool_or(without_women > stray_births) then 'warning' else 'info' end as severity,
        'births_without_parity' as check_name,
        format(
            'At ages {}-{}, {} births have no women, or too few, at the parity before. The parity table leaves them out, or is NULL.',
            min(age), max(age + age_width - 1), {{ in_words("sum(without_women)") }}
        ) as message,
        count(*) as row_count
    from cells
    where without_women > 0
    group by {{ stored_keys }}
    union all by name
    select
        {{ series }},
        'warning' as severity,
        'impossible_parities' as check_name,
        format(
            'By some age, the rates of first births of women born {}-{} add up to over 1, or those of an order to more than the one before. '
            || 'Migration, or orders counted within marriages, can do that. Shares by parity at such an age are NULL, or have a note.',
            min(year - age - age_width), max(year - age)
        ) as message,
        count(*) as row_count
    from cells
    where excess >= {{ parity_rounding }}
    group by {{ series }}
    union all by name
    select
        {{ series }},
        'info' as severity,
        'cohort_not_seen' as check_name,
        format(
            'In {}-{}, some women are not seen by birth order from age 15, so patfr is NULL. A population by parity would give it.',
            min(year), max(year)
        ) as message,
        count(distinct year) as row_count
    from cells
    where women_0 is null and women > 0 and not marginal and coalesce(excess, 0) < {{ parity_rounding }}
    group by {{ series }}
    having max(year) > min(year)
)

select
    *,
    'female' as sex,
    'births' as input_table
from found
