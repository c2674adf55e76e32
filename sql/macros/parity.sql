{#- A parity is 0, 1 and so on to an open last one. That of histories is 4+, as their last birth order is 5+. -#}
{% set open_parity = 4 %}
{% set parities = range(open_parity) | map("string") | list + [open_parity ~ "+"] %}

{% macro as_number(label) -%}
try_cast(rtrim({{ label }}, '+') as integer)
{%- endmacro %}

{% macro as_parity(number, last) -%}
case when {{ number }} < {{ last }} then cast({{ number }} as varchar) else {{ last }} || '+' end
{%- endmacro %}

{#- Cells by parity, with `counts` added up from the parity `last` on. -#}
{% macro up_to_parity(source, last, counts) -%}
(
    select * exclude (last_parity) replace (
        {%- for count in counts %}
        {{ strict_sum(count, "over merging") }} as {{ count }},
        {%- endfor %}
        {{ as_parity(as_number("parity"), "last_parity") }} as parity
    )
    from (select *, {{ last }} as last_parity from {{ source }}) as own
    window merging as (partition by {{ stored_keys }}, age, least({{ as_number("own.parity") }}, last_parity))
    qualify {{ as_number("own.parity") }} <= last_parity
)
{%- endmacro %}

{#- Counts of histories, which say so if the parity of some women may miss the births before their entry. -#}
{% macro with_late_entries(source) -%}
(
    select * replace (
        case
            when dataset in (select dataset from {{ records("women") }} where entry_date > {{ birthday(15) }})
                then concat_ws('; ', 'some women entered late, and their earlier births are taken to be listed', doubts)
            else doubts
        end as doubts
    )
    from {{ source }}
)
{%- endmacro %}

{#- A shortfall of women at a parity that rounding explains. -#}
{% set parity_rounding = 0.0001 %}

{#- The step `parity_shares`: how each cohort of `source` is spread over the parities at the end of each age.

    reached, going_on: the shares who have had as many births, and one more
    excess: how far the births of some order exceed the women who could have had them, whose share is then 0
-#}
{% macro parity_shares(source, by=[]) -%}
{%- set cohort = keys.plus(*by) -%}
cumulated as (
    select
        *,
        -- Tables often start at 16, and end at 45.
        count(case when age between 15 and 49 and (listed or age not between 16 and 44) then births end) over younger
        >= least(age, 49) - 14 as is_seen,
        case when is_seen then sum(births) over younger end as going_on
    from {{ source }}
    window younger as (partition by {{ cohort }}, parity order by age)
),

remaining as (
    select
        *,
        case when is_seen then lag(going_on, 1, 1) over (partition by {{ cohort }}, age order by parity) end as reached,
        reached - case when parity like '%+' then 0 else going_on end as staying
    from cumulated
),

parity_shares as (
    select
        *,
        case when bool_and(is_seen) over at_age then greatest(staying, 0) end as share,
        greatest(-min(staying) over at_age, 0) as excess
    from remaining
    window at_age as (partition by {{ cohort }}, age)
)
{%- endmacro %}

{#- The caveat of a table that --ages cuts off from the first births of some women. -#}
{% macro starts_late(kind="kind") -%}
{%- if options.ages -%}
case
        when dataset in (
            select dataset from {{ stored("fertility_counts", "fertdb_steps") }} inner join fertdb_store.datasets using (dataset)
            where kind = {{ kind }} and (age < {{ options.ages[0] }} and births > 0 or age = 15 and outer_births > 0 and {{ options.ages[0] }} > 12)
        ) then 'every woman counts as childless at age ' || {{ options.ages[0] }}
    end
{%- else -%}
null
{%- endif -%}
{%- endmacro %}
