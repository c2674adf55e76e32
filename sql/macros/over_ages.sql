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
sum(case when {{ usable }} then greatest(
                least(age + age_width, {{ last + 1 }}) - greatest(case when open_first then 0 else age end, {{ first }}), 0
            ) else 0 end) >= {{ last + 1 - first }}
{%- endmacro %}

{#- The ages that a total must cover: those asked for, or else 20-44. One group for all of them won't do. -#}
{% macro spans(usable) -%}
{{ covers(usable ~ " and (age > 20 or age + age_width < 45)", *(options.ages or (20, 44))) }}
{%- endmacro %}

{% macro span_label() -%}
{{ (options.ages or (20, 44)) | join("-") }}
{%- endmacro %}

{#- The total of events / people over ages, or NULL where the data can't support it. -#}
{% macro total_rate(events, people) -%}
case
            when {{ spans(people ~ " > 0") }}
                then {{ strict_sum("age_width * " ~ counted_rate(events, people)) }}
        end
{%- endmacro %}

{#- The same total with each group weighted by its midpoint. Divided by total_rate, it is the mean age. -#}
{% macro weighted_ages(events, people) -%}
sum((age + age_width / 2) * age_width * {{ counted_rate(events, people) }})
{%- endmacro %}

{#- The running total of events / people to the end of each age group, over the window `younger`. -#}
{% macro running_rate(events, people) -%}
case when {{ people }} > 0 then {{ strict_sum("age_width * " ~ counted_rate(events, people), "over younger") }} end
{%- endmacro %}

{#- An aggregate: the first reason why total_rate is NULL. `who` names the people. -#}
{% macro why_no_total(events, people, what, who) -%}
[
            'the ages asked for cut through an age group',
            'published rates can''t be added up; load counts instead',
            'some of the pooled years or groups lack a population',
            'the age groups of the {{ what }} and the population can''t be reconciled',
            'no population is loaded for some ages with {{ what }}',
            '{{ what }} are missing at some ages',
            'the number of {{ who }} is not known at some ages',
            'some ages have {{ what }} but no {{ who }}',
            'the {{ what }} are not broken down by age',
            'the ages with {{ what }} and {{ who }} do not span {{ span_label() }}'
        ][min(case
            when left_out then 10
            when problem = 'cut' then 1
            when problem = 'rates_added' then 2
            when problem = 'incomplete_pool' then 3
            when problem = 'mismatch' then 4
            when problem = 'no_population' then 5
            when {{ events }} is null then 6
            when {{ people }} is null then 7
            when {{ events }} > 0 and {{ people }} = 0 then 8
            when age <= 20 and age + age_width >= 45 then 9
            else 10
        end)]
{%- endmacro %}

{#- Aggregates on what a total covers, for `remarks`. -#}
{% macro coverage(events, people) -%}
min(case when listed and {{ people }} > 0 then age end) as age_from,
        max(case when listed and {{ people }} > 0 then age + age_width - 1 end) as age_to,
        sum(case when left_out then {{ events }} end) as events_left_out,
        min(caveat) as caveat
{%- endmacro %}

{#- Remarks for the note of a total that stands, but not on every age or year. -#}
{% macro remarks(total, what) -%}
{%- set first, last = options.ages or (16, 44) -%}
case
        when {{ total }} is not null and events_left_out > 0
            then 'leaves out ' || {{ in_words("events_left_out") }} || ' {{ what }} at ages with no population'
    end,
    case
        when {{ total }} is not null and (age_from > {{ [first, 16] | max }} or age_to < {{ [last, 44] | min }})
            then concat('covers ages ', age_from, '-', age_to, ' only')
    end,
    caveat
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
