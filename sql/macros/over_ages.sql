{#- The rate that a cell adds to a total over ages.

    Outside 20-44, a cell that is left out, or that has neither events nor
    people, adds nothing. Any other undefined rate makes the total NULL.
-#}
{% macro counted_rate(events, people) -%}
case when left_out or (marginal and {{ events }} = 0 and {{ people }} = 0) then 0 else {{ ratio(events, people) }} end
{%- endmacro %}

{#- An aggregate: whether the cells where `usable` holds cover every age from
    `first` to `last`. An open first group stands for all the ages below it. -#}
{% macro covers(usable, first, last) -%}
(
            sum(case when {{ usable }} then greatest(least(age + age_width, {{ last + 1 }}) - greatest(age, {{ first }}), 0) else 0 end)
            >= {{ last + 1 }} - greatest({{ first }}, coalesce(min(case when open_first and {{ usable }} then age end), 0))
        )
{%- endmacro %}

{#- The ages that a total must cover: those asked for, or else 20-44. -#}
{% macro spans(usable) -%}
{{ covers(usable, *(options.ages or (20, 44))) }}
{%- endmacro %}

{% macro span_label() -%}
{{ (options.ages or (20, 44)) | join("-") }}
{%- endmacro %}

{#- The total of events / people over ages, or NULL where the data can't support it. -#}
{% macro total_rate(events, people) -%}
case
            when {{ spans(people ~ " > 0") }} and bool_or(listed) and not ({{ all_ages_in_one() }})
                then {{ strict_sum("age_width * " ~ counted_rate(events, people)) }}
        end
{%- endmacro %}

{% macro all_ages_in_one() -%}
bool_or(age <= 20 and age + age_width >= 45)
{%- endmacro %}

{#- The running total of events / people to the end of each age group, over the window `younger`. -#}
{% macro running_rate(events, people) -%}
case when {{ people }} > 0 then {{ strict_sum("age_width * " ~ counted_rate(events, people), "over younger") }} end
{%- endmacro %}

{#- An aggregate: the first reason why total_rate is NULL. `who` names the people. -#}
{% macro why_no_total(events, people, what, who) -%}
case
            when bool_or(problem = 'cut') then 'the ages asked for cut through an age group'
            when not bool_or(listed) then 'no {{ what }} are loaded at these ages'
            when bool_and(problem is not distinct from 'no_population') then 'no population is loaded to divide by'
            when bool_or(problem = 'incomplete_pool' and not left_out) then 'some of the pooled years or groups lack a population'
            when bool_or(problem = 'mismatch' and not left_out) then 'the age groups of the {{ what }} and the population can''t be reconciled'
            when bool_or(problem = 'no_population' and not left_out) then 'some ages with {{ what }} have no population'
            when bool_or({{ events }} is null and not left_out) then '{{ what }} are missing at some ages'
            when bool_or({{ people }} is null and not left_out) then 'the number of {{ who }} is not known at some ages'
            when bool_or({{ events }} > 0 and {{ people }} = 0) then 'some ages have {{ what }} but no {{ who }}'
            when not {{ spans(people ~ " > 0") }} then 'the ages with {{ who }} do not span {{ span_label() }}'
            when {{ all_ages_in_one() }} then 'the {{ what }} are not broken down by age'
        end
{%- endmacro %}

{#- An aggregate: remarks on a total that stands, but not on every age. -#}
{% macro remarks(events, what) -%}
case
            when bool_or(left_out and {{ events }} > 0) and not bool_and(problem is not null)
                then 'leaves out ' || {{ in_words("sum(case when left_out then " ~ events ~ " end)") }} || ' {{ what }} at ages with no population'
        end,
        case
            when min(case when listed then age end) > {{ [options.ages[0], 16] | max if options.ages else 16 }}
                or max(case when listed then age + age_width end) <= {{ [options.ages[1], 44] | min if options.ages else 44 }}
                then format('{{ what }} cover ages {}-{} only', min(case when listed then age end), max(case when listed then age + age_width - 1 end))
        end,
        min(caveat)
{%- endmacro %}

{#- The step `single_ages`: each cell of `source` repeated at every age from 15
    to 49. An age with no cell is left out, or inside 20-44 is undefined. -#}
{% macro single_ages(source, columns, by=[]) -%}
{%- set whole = keys.plus(*by) -%}
{%- set first = [options.ages[0], 15] | max if options.ages else 15 -%}
{%- set stop = [options.ages[1] + 1, 50] | min if options.ages else 50 -%}
repeated as (
    select
        {{ whole }},
        cast(unnest(range(greatest(age, {{ first }}), least(age + age_width, {{ stop }}))) as integer) as age,
        listed, marginal, left_out, {{ columns | join(", ") }}
    from {{ source }}
),

every_age as (
    select {{ whole }}, cast(unnest(range({{ first }}, {{ stop }})) as integer) as age
    from {{ source }}
    group by {{ whole }}
    having bool_or(listed)
),

single_ages as (
    select
        {{ whole }},
        age,
        coalesce(listed, false) as listed,
        coalesce(marginal, false) as marginal,
        coalesce(left_out, age < 20 or age >= 45) as left_out,
        {{ columns | join(", ") }}
    from every_age
    left join repeated using ({{ whole }}, age)
)
{%- endmacro %}
