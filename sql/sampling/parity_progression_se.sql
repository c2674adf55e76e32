{#- The standard error of progression_ratio. Where pooled years are picked one by one, a woman may have several spells at a parity.

    Options: se_method
-#}
{%- set curve = keys.plus("parity") %}
with alike as (
    select
        {{ curve }},
        {{ spell_units("false" if "year" in options.pool and "year" in asked_values else "is_only_spell") }}
    from {{ keyed_spells(ref("birth_spells"), ref("progression_groups"), "from_year") }} as spells
    where spells.weight > 0
    group by all
),

marks as (
    select distinct {{ curve }}, {{ last_month_at_parity }} as month from alike
),

{{ spell_errors("alike", "marks", curve) }}

select {{ curve }}, se from errors
