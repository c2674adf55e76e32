{#- The finest groups of women under each key of parity_progression, with the runs of years that the key covers.

    A group has the years in which some of its women are observed from age 15. Younger girls are at risk too, and give it their last.

    Columns:
    is_total: whether the key is the total of its dataset
    from_year: the first year of the run
    to_year: its last
    followed: the number of years; NULL if no children are loaded
-#}
{%- set group = stored_keys.without("year") %}
with spans as (
    select distinct
        {{ group }},
        first_month // 12 as first_year,
        greatest(first_month, born + 180) // 12 as adult_year,
        (exit_month - 1) // 12 as last_year
    from {{ ref("followed_women") }} as women
    where first_month < exit_month
),

finest as (
    select distinct
        {{ group }},
        from_year,
        to_year,
        cast(unnest(range(least(greatest(adult_year, from_year), last_year, to_year), least(last_year, to_year) + 1)) as integer) as year
    from spans
    inner join {{ ref("progression_years") }} as runs using (dataset)
    where first_year <= to_year and last_year >= from_year
),

{{ with_their_keys("finest") }},

found as (
    select
        dataset,
        bool_or(check_name = 'no_children') as is_lost,
        {{ merged("doubt") }} as doubts
    from {{ ref("record_doubts") }} as doubts
    where about in ('births', 'populations') and check_name not in ('birth_date_unknown', {{ literals(union_doubts) }})
    group by dataset
)

select
    {{ keys }},
    {{ member_columns() }},
    from_year,
    to_year,
    case when is_lost is not true then count(*) end as followed,
    {% call sentences() %}found.doubts, {{ late_entries() }}, min(pool_doubts){% endcall %} as doubts
from rekeyed
left join found using (dataset)
group by {{ keys }}, {{ member_columns() }}, from_year, to_year, is_lost, found.doubts
