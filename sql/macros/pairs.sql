{#- The condition that the row `base` is the one that the row `pair` is compared with. -#}
{% macro is_base(base, pair) -%}
{{ keys.without("year", "year_to", *compared_keys).equal(base, pair) }} and {{ base }}.year = {{ pair }}.year_from
{%- for key in compared_keys %} and {{ base }}.{{ key }} = {{ pair }}.compared_with{% endfor %}
{%- endmacro %}

{#- The steps that end in `paired`: each age group of a key beside the same group
    of its base. Each of `terms` (name: SQL) comes as name_0 for the base and name_1. -#}
{% macro paired_cells(terms) -%}
{%- set pair = keys.plus("year_from") -%}
terms as (
    select
        {{ keys }}, age, age_width, listed,
        {%- for name, sql in terms.items() %}
        {{ sql }} as {{ name }},
        {%- endfor %}
        left_out or births = 0 as idle
    from {{ ref("fertility_cells") }}
),
{% for side in [0, 1] %}
side_{{ side }} as (
    select
        {{ pair.of("pairs") }}, terms.age, terms.age_width, terms.listed as listed_{{ side }},
        {%- for name in terms %}
        terms.{{ name }} as {{ name }}_{{ side }},
        {%- endfor %}
        terms.idle as idle_{{ side }}
    from {{ ref("pairs") }} as pairs
    inner join terms on {{ keys.match("terms", "pairs") if side else is_base("terms", "pairs") }}
),
{% endfor %}
paired as (
    select
        *,
        cast({{ literal(options.from_) if compared_keys else "null" }} as varchar) as compared_with,
        listed_0 is null or listed_1 is null as unmatched,
        -- An age that has no births to count on either side adds nothing to a change.
        (listed_0 is null or idle_0 is true) and (listed_1 is null or idle_1 is true) as idle
    from side_0
    full join side_1 using ({{ keys }}, year_from, age, age_width)
    where listed_0 or listed_1
)
{%- endmacro %}

{% set unlike_groups = "'the two do not have the same age groups: --age-width or --ages may help'" %}

{#- An aggregate over `paired`: why effects can't be had. `undefined` is the condition that a factor is. -#}
{% macro why_no_effects(undefined, what) -%}
case
            when count(listed_0) = 0 then 'there are no data to compare with'
            when bool_or(unmatched and not idle) then {{ unlike_groups }}
            when bool_or(not idle and ({{ undefined }}))
                then concat('{{ what }} is unknown or undefined at age ', min(age) filter (where not idle and ({{ undefined }})))
        end
{%- endmacro %}

{#- A status's rate on one side. It is 0, not undefined, if the status has neither women nor births on both sides. -#}
{% macro paired_rate(births, women, side) -%}
case
            when {{ women }}_0 + {{ women }}_1 + {{ births }}_0 + {{ births }}_1 = 0 then 0
            else {{ ratio(births ~ "_" ~ side, women ~ "_" ~ side) }}
        end
{%- endmacro %}

{#- Das Gupta's four factors of the nonmarital ratio, and the 16 ways to take each from the base (0) or the key (1). -#}
{% set ratio_factors = ["age_structure", "proportion_unmarried", "nonmarital_rate", "marital_rate"] %}

{% macro mixtures() -%}
(
        select *, {{ ratio_factors | join(" + ") }} as from_key
        from {% for factor in ratio_factors %}(values (0), (1)) as {{ factor }}_sides ({{ factor }}){{ "\n        cross join " if not loop.last }}{% endfor %}
    ) as mixtures
{%- endmacro %}

{#- A mixture's births at one age, outside and inside marriage, if there were `women` of that age. -#}
{% macro mixed_births(women, nonmarital) -%}
case when age_structure = 1 then {{ women[1] }} else {{ women[0] }} end
        * case when proportion_unmarried = 1 then {{ "1 - " if nonmarital }}w_1 else {{ "1 - " if nonmarital }}w_0 end
        * case when {{ "nonmarital_rate = 1 then ru_1 else ru_0" if nonmarital else "marital_rate = 1 then rw_1 else rw_0" }} end
{%- endmacro %}

{#- Das Gupta's weight for a mixture in a factor's effect: 1/4 if the other three come from one side, else 1/12. -#}
{% macro mixture_weight(factor) -%}
(2 * {{ factor }} - 1) / case when from_key - {{ factor }} in (0, 3) then 4 else 12 end
{%- endmacro %}
