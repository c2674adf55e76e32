{#- Aggregates over the facts that are right for any selection of rows, or else NULL.

    They keep to what fertdb/delivery/dax.py can translate, and to what every SQL engine has. The one exception is
    sum_over_ages(first, last, term), which expressions.py writes out in SQL as a term for each value of each_age.
-#}

{#- That the rows are of one dataset, and of one sex if they have one. -#}
{% macro of_one_series(by=[]) -%}
count(distinct dataset) = 1{% for column in by %} and count(distinct {{ column }}) = 1{% endfor %}
{%- endmacro %}

{#- That every member's rows cover the same run of ages, and have these counts. -#}
{% macro covers_ages(names, by=[]) -%}
{{ of_one_series(by) }}
and sum(counted_years) = count(distinct member) * (
    max(case when counted_years > 0 then age + age_width end) - min(case when counted_years > 0 then age end)
)
and count(case when counted_years > 0 and ({{ names | join(" is null or ") }} is null) then 1 end) = 0
and count(case when has_data then 1 end) > 0
{%- endmacro %}

{#- A count over the rows. -#}
{% macro added_count(name, by=[]) -%}
case when {{ covers_ages([name], by) }} then sum({{ name }}) end
{%- endmacro %}

{#- One count over the sum of others. -#}
{% macro quotient(above, below, by=[], condition=none) -%}
case
    when {{ covers_ages(([above] + below) | unique | list, by) }}{{ " and " ~ condition if condition }}
        then sum({{ above }}) / nullif({% for name in below %}sum({{ name }}){{ " + " if not loop.last }}{% endfor %}, 0)
end
{%- endmacro %}

{% macro _ages_where(condition) -%}
count(distinct case when {{ condition }} then age end)
{%- endmacro %}

{#- The sum over age groups of width times rate. Its conditions, in order:

    every member has all its rows, and each can count; no member starts a group inside another's;
    no count is missing; and an age with nobody in it lies outside 20-44 and has no events.
-#}
{% macro summed_rates(events, people, ages, by=[], condition=none) -%}
{%- set needs_people = "%s > 0 or %s > 0 or (age + age_width > 20 and age < 45)" % (people, events) -%}
case
    when {{ of_one_series(by) }}{{ " and " ~ condition if condition }}
        and sum(case when rate_years is not null then counted_years end) = count(distinct member) * max(dataset_years)
        and {{ _ages_where("inside_group") }} + {{ _ages_where("counted_years > 0") }} = {{ _ages_where("inside_group or counted_years > 0") }}
        and count(case when rate_years > 0 and {{ events }} is null then 1 end) = 0
        and {{ _ages_where("rate_years > 0 and %s > 0" % people) }} = {{ _ages_where("rate_years > 0 and (%s)" % needs_people) }}
        then sum_over_ages({{ ages[0] }}, {{ ages[-1] }}, coalesce(
            min(case when age = each_age then rate_years end) * sum(case when age = each_age then {{ events }} end)
            / nullif(sum(case when age = each_age then {{ people }} end), 0), 0
        ))
end
{%- endmacro %}
