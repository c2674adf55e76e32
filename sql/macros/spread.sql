{#- A table of events with those of unknown age shared out over the known ages.

    They follow the known events of their own status. If that status has none,
    they follow all known events; if no age is known, they cover all ages.
-#}
{% macro spread_unknown_ages(table, categories, by=[]) -%}
{%- set whole = stored_keys.plus(*by) -%}
with candidates as (
    select
        {{ whole.of("unstated") }},
        {%- for category in categories %}
        unstated.{{ category }} as unstated_{{ category }},
        case
            when unstated.{{ category }} = 'all' then coalesce(stated.{{ category }}, 'all')
            else unstated.{{ category }}
        end as {{ category }},
        {%- endfor %}
        stated.age_from,
        stated.age_end,
        unstated.{{ table }} as to_spread,
        stated.{{ table }} as any_status,
        case
            when true
                {%- for category in categories %}
                and unstated.{{ category }} in ('all', stated.{{ category }})
                {%- endfor %}
                then stated.{{ table }}
            else 0
        end as own_status
    from {{ stored(table) }} as unstated
    left join {{ stored(table) }} as stated
        on {{ whole.match("unstated", "stated") }} and stated.age_from is not null
    where unstated.age_from is null and unstated.{{ table }} > 0
)

select {{ whole.plus(*categories) }}, age_from, age_end, {{ table }}, false as spread
from {{ stored(table) }}
where age_from is not null
union all
select
    {{ whole.plus(*categories) }},
    coalesce(age_from, 0),
    coalesce(age_end, {{ open_end }}),
    to_spread * case
        when age_from is null then 1
        when {{ strict_sum("own_status", "over spread") }} = 0
            then {{ ratio("any_status", strict_sum("any_status", "over spread")) }}
        else {{ ratio("own_status", strict_sum("own_status", "over spread")) }}
    end,
    true
from candidates
window spread as (partition by {{ whole }}{% for category in categories %}, unstated_{{ category }}{% endfor %})
{%- endmacro %}
