{#- Counts by parity stand side by side, in columns that end in _0 to _4. The last is for 4 or more, as in the HFD.

    Where a source's open parity is lower, `last_parity` names it, and the columns from it on mean something only as a sum.
-#}
{% set parities = range(5) | list %}

{% macro parity_label(parity, last="last_parity") -%}
concat({{ parity }}, case when {{ parity }} = {{ last }} then '+' end)
{%- endmacro %}

{% set births_by_parity = ["births_0", "births_1", "births_2", "births_3", "births_4"] %}
{% set women_by_parity = ["women_0", "women_1", "women_2", "women_3", "women_4"] %}
{% set unweighted_by_parity = women_by_parity | map("unweighted") | list %}

{#- The condition that a test holds at some parity, for which # stands in it. -#}
{% macro at_some_parity(test) -%}
({% for parity in parities %}({{ test | replace("#", parity) }}){{ " or " if not loop.last }}{% endfor %})
{%- endmacro %}

{#- A birth order or a parity as a number. -#}
{% macro as_number(label) -%}
try_cast(rtrim({{ label }}, '+') as integer)
{%- endmacro %}

{#- The count at one parity, where the open one takes in those above it. -#}
{% macro at_parity(count, parity) -%}
case
            when {{ parity }} < last_parity then {{ count }}_{{ parity }}
            when {{ parity }} = last_parity then {% for above in parities[parity:] %}{{ count }}_{{ above }}{{ " + " if not loop.last }}{% endfor %}
            else 0
        end
{%- endmacro %}

{#- A select-list item that makes a row for each parity out of the columns <name>_0 to <name>_4. -#}
{% macro each_parity(name, shown=none) -%}
unnest([{% for parity in parities %}{{ name }}_{{ parity }}{{ ", " if not loop.last }}{% endfor %}]) as {{ shown or name }}
{%- endmacro %}

{#- The shares of a cohort at each parity, from the sums of its rates: births_0 is the share who have had a first birth.

    `excess` is how far the births of some order exceed the women who could have had them, whose share is then 0.
-#}
{% macro parity_shares() -%}
{%- for parity in parities %}
        {{ "births_%d" % (parity - 1) if parity else 1 }} as reached_{{ parity }},
        case
            when {{ parity }} < last_parity then reached_{{ parity }} - births_{{ parity }}
            when {{ parity }} = last_parity then reached_{{ parity }}
            else 0
        end as staying_{{ parity }},
        greatest(staying_{{ parity }}, 0) as share_{{ parity }},
{%- endfor %}
        -least(0{% for parity in parities %}, staying_{{ parity }}{% endfor %}) as excess
{%- endmacro %}

{#- An excess that rounding explains. -#}
{% set parity_rounding = 0.0001 %}

{#- 1 for a cohort's cell at one of the ages 15-49 that its parities need. Tables often start at 16, and end at 45. -#}
{% set seen_age = "case when age between 15 and 49 and (listed or age not between 16 and 44) and births is not null then 1 end" %}

{#- Counts of histories, which say so if the parity of some women may be too low. -#}
{% macro with_parity_doubts(source) -%}
(
    select * replace (
        {% call sentences() %}
        case
            when dataset in (select dataset from {{ ref("record_doubts") }} where check_name = 'birth_date_unknown')
                then 'women with undated births count as having fewer children, or none'
        end,
        doubts
        {% endcall %} as doubts
    )
    from {{ with_late_entries(source) }}
)
{%- endmacro %}

{#- The most births without women at the parity before that a table passes over: 5, or one in 1,000 of its own. -#}
{% macro stray_births(whole) -%}
greatest(5, 0.001 * sum(births) over (partition by {{ whole }}))
{%- endmacro %}

{#- The caveat of a table that --ages cuts off from the first births of some women, in datasets of this kind. -#}
{% macro starts_late(kind="kind") -%}
{%- if options.ages -%}
case
        when dataset in (
            select dataset from {{ stored("fertility_counts", "fertdb_steps") }} inner join fertdb_store.datasets using (dataset)
            where kind = {{ kind }} and ((age < {{ options.ages[0] }} and births > 0) or (age = 15 and outer_births > 0 and {{ options.ages[0] }} > 12))
        ) then 'every woman counts as childless at age ' || {{ options.ages[0] }}
    end
{%- else -%}
null
{%- endif -%}
{%- endmacro %}

{#- The step `everything`: by key, year and age, rows of the woman-years of `lived` with its columns `by`, and a row for each birth.
    Both come from the step `spells`. -#}
{% macro years_and_births(lived, by) -%}
{%- set group = stored_keys.without("year") | list -%}
{{ split_exposure(
    "(select *, birth_date as clock_date, birth_date // 10000 as cohort from %s where start_date < end_date and exposure_weight > 0)" % lived,
    group + by + ["exposure_weight", "interviewed"]
) }},

everything as (
    select {{ stored_keys.plus(*by) }}, age, exposure_weight * ticks as ticks, ticks * cast(interviewed as integer) as unweighted_ticks
    from pieces
    where ticks > 0
    union all by name
    select
        {{ group | join(", ") }},
        child_date // 10000 as year,
        {{ years_between("birth_date", "child_date") }} as age,
        birth_date // 10000 as cohort,
        parity,
        weight as born
    from spells
    where has_birth
)
{%- endmacro %}

{#- The sums of the step `everything`, of all its rows or of those at one parity. -#}
{% macro summed_births(parity=none) -%}
coalesce(sum({{ "born" if parity is none else "case when parity = %d then born end" % parity }}), 0)
{%- endmacro %}

{% macro summed_years(ticks, parity=none) -%}
coalesce(sum({{ ticks if parity is none else "case when parity = %d then %s end" % (parity, ticks) }}), 0) / {{ ticks_in_year }}
{%- endmacro %}
