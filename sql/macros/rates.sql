{% set indicators = ["asfr", "marital_rate", "nonmarital_rate", "first_marriage_rate", "proportion_married", "marital_ratio"] %}

{% macro rate_columns(names) -%}
{%- for name in names %}min(rate) filter (where indicator = '{{ name }}') as {{ name }}{{ ",\n    " if not loop.last }}{% endfor -%}
{%- endmacro %}

{#- Published rates side by side. Open groups take their usual limits: 15-19, 10-14, 45-49. -#}
{% macro published_rates(names) -%}
(
        select
            {{ stored_keys }},
            sex,
            case when age_from > 0 then age_from when age_end > 15 then 15 when age_end > 10 then 10 else age_end - 1 end as age,
            case when age_end = {{ open_end }} then age_from + 5 else age_end end - age as age_width,
            age_from = 0 as open_first,
            {{ rate_columns(names) }}
        from {{ stored("rates") }}
        where indicator in ({{ literals(names) }})
        group by {{ stored_keys }}, sex, age_from, age_end
    )
{%- endmacro %}

{#- A cell from rates counts one woman, and one wife and one unmarried woman for
    their rates. These two shares therefore have columns of their own. -#}
{% macro proportion_married() -%}
case when from_rates then given_proportion else {{ ratio("wives", "wives + other_women") }} end
{%- endmacro %}

{% macro marital_ratio() -%}
case when from_rates then given_ratio else {{ ratio("marital_births", "marital_births + nonmarital_births") }} end
{%- endmacro %}

{#- A count, or NULL where the cell comes from rates. -#}
{% macro real(count) -%}
case when not from_rates then {{ count }} end
{%- endmacro %}

{#- The cells of published counts, of individual records and of published rates, as far as the datasets at hand have them.
    Only records have --last-months and --infants. Rates take the place of a population that has no events. -#}
{% macro from_every_source(published, recorded, rates=none, by=[]) -%}
{%- set published = published if "counts" in kinds and not (options.last_months or options.infants) -%}
{%- set recorded = recorded if "histories" in kinds or "households" in kinds -%}
{%- set rates = rates if published and "rates" in kinds -%}
{%- for step in [published, recorded] | select %}
{{ "union all by name" if not loop.first }}
select *, false as from_rates{% if not by %}, cast(null as double) as given_proportion, cast(null as double) as given_ratio{% endif %}
from {{ ref(step) }}
{%- if rates and loop.first %}
anti join {{ ref(rates) }} using ({{ stored_keys.plus(*by) }})
{%- endif %}
{%- endfor %}
{%- if rates %}
union all by name
select *, true as from_rates from {{ ref(rates) }}
{%- endif %}
{%- endmacro %}

{% macro is_sampled() -%}
dataset in (select dataset from fertdb_store.record_sets where sampled)
{%- endmacro %}
