{#- Married in law or not. Without a marital status, the conjugal state decides. -#}
{% macro legal_state() -%}
case
            when marital_status in ('married', 'separated') then 'married'
            when marital_status = 'unknown' then 'unknown'
            when marital_status not in ('all', 'other', 'ever_married') then 'unmarried'
            when conjugal_state in ('married', 'unknown', 'all', 'other') then conjugal_state
            else 'unmarried'
        end
{%- endmacro %}

{#- The conjugal state. Where there is none, it is the legal one. -#}
{% macro lived_state() -%}
case
            when conjugal_state <> 'all' then conjugal_state
            when marital_status in ('married', 'separated') then 'married'
            when marital_status = 'unknown' then 'unknown'
            when marital_status in ('all', 'other', 'ever_married') then 'all'
            else 'unmarried'
        end
{%- endmacro %}

{#- The part of a row's count that is in `status`. A row of a coarser status
    holds an unknown part, so it gives NULL. -#}
{% macro part(count, column, status) -%}
{%- set members = ["cohabiting", "not_in_union", "unmarried"] if status == "unmarried" else [status] -%}
{%- set coarser = ["all", "other"] + ["unmarried"] * (status in ["cohabiting", "not_in_union", "never_married"]) -%}
case when {{ column }} in ({{ literals(members) }}) then {{ count }} when {{ column }} not in ({{ literals(coarser) }}) then 0 end
{%- endmacro %}

{#- The same for the divorced and the widowed together. -#}
{% macro previously_married(count, column="marital_status") -%}
case
            when {{ column }} in ('divorced', 'widowed', 'previously_married') then {{ count }}
            when {{ column }} not in ('all', 'other', 'unmarried', 'ever_married') then 0
        end
{%- endmacro %}

{#- The columns that `meet` needs of published women, with those of them who are `at_risk` of an event. -#}
{% macro women_in_status(at_risk) -%}
{{ stored_keys }}, sex, age_from, age_end, first_half, second_half,
        {{ breakdown(["marital_status", "conjugal_state"]) }},
        population as people,
        {{ at_risk }} as at_risk
{%- endmacro %}

{#- Births and women by status: the columns that every source gives the fertility cells. -#}
{% macro births_by_status() -%}
births,
        {{ part("births", "legal_state", "married") }} as marital_births,
        {{ part("births", "legal_state", "unmarried") }} as nonmarital_births,
        {%- for state in known_states %}
        {{ part("births", "lived_state", state) }} as {{ state }}_births,
        {%- endfor %}
        case when lived_state in ('unknown', 'all', 'other') then births else 0 end as unknown_births,
        cast(lived_state not in ('unknown', 'all', 'other') as integer) as known_rows,
        cast(lived_state in ('cohabiting', 'not_in_union') as integer) as fine_rows,
        cast(lived_state = 'unmarried' as integer) as coarse_rows
{%- endmacro %}

{% macro women_by_status(count="population", prefix="") -%}
{{ count }} as {{ prefix }}women,
        case
            when age_from >= 15 and age_end <= 45 then {{ count }}
            when age_end <= 15 or age_from >= 45 then 0
        end as {{ prefix }}women_15_44,
        {{ part(count, "legal_state", "married") }} as {{ prefix }}wives,
        {{ part(count, "legal_state", "unmarried") }} as {{ prefix }}other_women,
        {%- for state in all_states %}
        {{ part(count, "lived_state", state) }} as {{ prefix }}{{ state }}_women{{ "," if not loop.last }}
        {%- endfor %}
{%- endmacro %}

{#- People by marital status: the columns of the status cells. -#}
{% macro people_by_status(count="population", prefix="") -%}
{{ count }} as {{ prefix }}people,
        case when {{ legal_state() }} = 'unknown' then {{ count }} else 0 end as {{ prefix }}unclassified_people,
        case when {{ legal_state() }} = 'unknown' then 0 else {{ count }} end as {{ prefix }}known_status,
        {{ part(count, legal_state(), "married") }} as {{ prefix }}married,
        {{ part(count, "marital_status", "never_married") }} as {{ prefix }}never_married
{%- endmacro %}

{#- The column <state>_<name> of the row's conjugal state. -#}
{% macro of_state(name, states=none, prefix="") -%}
case conjugal_state{% for state in states or all_states %} when '{{ state }}' then {{ prefix }}{{ state }}_{{ name }}{% endfor %} end
{%- endmacro %}

{% set known_states = ["married", "cohabiting", "not_in_union", "unmarried"] %}
{% set all_states = known_states + ["unknown"] %}
{% set birth_columns = [
    "births", "marital_births", "nonmarital_births", "married_births", "cohabiting_births",
    "not_in_union_births", "unmarried_births", "unknown_births"
] %}
{% set row_columns = ["known_rows", "fine_rows", "coarse_rows"] %}
{% set status_columns = ["people", "unclassified_people", "known_status", "married", "never_married"] %}
{% set marriage_columns = ["first_marriages", "unclassified_marriages"] %}
{% set single_columns = ["people", "unclassified_people", "never_married"] %}
{% set women_columns = [
    "women", "women_15_44", "wives", "other_women", "married_women", "cohabiting_women",
    "not_in_union_women", "unmarried_women", "unknown_women"
] %}
{% set adult_columns = ["everyone", "people", "known_state", "spouses", "cohabiting"] %}
