{#- What each key is compared with: the last year before it that has births, or what --from and --to name.

    Columns:
    year_from: the year that it is compared with
    compared_with: with --compare, the group that it is compared with
-#}
with present as (
    select {{ keys }}, bool_or(given) as has_births
    from {{ ref("fertility_cells") }}
    where listed
    group by {{ keys }}
)

{% if not options.to -%}
select
    {{ keys }},
    max(case when has_births then year end) over (
        partition by {{ keys.without("year", "year_to") }} order by year
        rows between unbounded preceding and 1 preceding
    ) as year_from,
    cast(null as varchar) as compared_with
from present
qualify year_from is not null
{%- else -%}
select
    {{ keys }},
    {{ "year" if compared_keys else "try_cast(%s as integer)" % literal(options.from_) }} as year_from,
    {{ literal(options.from_) if compared_keys else "cast(null as varchar)" }} as compared_with
from present
where {{ compared_keys | join if compared_keys else "cast(year as varchar)" }} is not distinct from {{ literal(options.to) }}
{%- endif %}
