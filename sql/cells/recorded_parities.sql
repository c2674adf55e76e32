{#- Births and women by parity from histories, at ages 10-49. -#}
with spells as (
    {%- if options.last_months %}
    select * from {{ ref("parity_spells") }}
    {%- else %}
    {%- set first, stop = "%s * 10000 + 101" % first_year_asked, "%s * 10000 + 10101" % last_year_asked %}
    select
        * replace (
            greatest(start_date, {{ first }}) as start_date,
            least(end_date, {{ stop }}) as end_date,
            has_birth and child_date >= {{ first }} and child_date < {{ stop }} as has_birth
        )
    from {{ ref("parity_spells") }}
    {%- endif %}
),

{{ years_and_births("spells", ["parity"]) }},

squares as (
    select
        {{ stored_keys }},
        age,
        false as is_outer,
        {%- for parity in parities %}
        {{ summed_births(parity) }} as births_{{ parity }},
        {{ summed_years("ticks", parity) }} as women_{{ parity }},
        {{ summed_years("unweighted_ticks", parity) }} as unweighted_women_{{ parity }},
        {%- endfor %}
        {{ summed_births() }} as births,
        {{ summed_years("ticks") }} as women,
        {{ summed_years("unweighted_ticks") }} as unweighted_women
    from everything
    where age < 50
    group by {{ stored_keys }}, age
),

recorded as (
    with {{ record_cells("squares", ["births"] + births_by_parity, ["women"] + women_by_parity, first=10) }}
)

select
    *,
    false as from_rates,
    4 as last_parity,
    0 as diagonal_rows
from {{ with_load_doubts(with_parity_doubts("recorded"), ["births", "populations"], recorded=true) }}
