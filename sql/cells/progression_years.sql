{#- The runs of calendar years in which parity_progression follows the women of each dataset.

    A year is a run by itself unless years are pooled. Unasked, the years are the last five.
-#}
with years as (
    select dataset, cast(unnest(range(min(first_month) // 12, (max(exit_month) + 11) // 12)) as integer) as year
    from {{ ref("followed_women") }} as women
    group by dataset
),

picked as (
    select
        *,
        {{ "year - row_number() over (partition by dataset order by year)" if "year" in pooled_keys else "year" }} as run
    from years
    {%- if "year" in pooled_keys %}
    where {{ pooled_years }}
    {%- elif "year" in asked_values %}
    where cast(year as varchar) in ({{ literals(asked_values["year"]) or "null" }})
    {%- else %}
    qualify year > max(year) over (partition by dataset) - 5
    {%- endif %}
)

select dataset, min(year) as from_year, max(year) as to_year
from picked
group by dataset, run
