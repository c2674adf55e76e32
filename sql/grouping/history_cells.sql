{#- The counts of histories, under the keys and age groups that the options give them.

    Columns:
    person_years: weighted years lived
    births: weighted live births
-#}
with {{ pool("(select * from %s where %s)" % (ref("history_counts"), at_fertile_age)) }}

select
    {{ keys }},
    {%- if options.age_width %}
    greatest({{ age_slot("rekeyed.age") }}, {{ fertile_from }}) as age,
    least({{ age_slot("rekeyed.age") }} + {{ options.age_width }}, {{ fertile_end }})
    - greatest({{ age_slot("rekeyed.age") }}, {{ fertile_from }}) as age_width,
    {%- else %}
    age,
    1 as age_width,
    {%- endif %}
    {{ union_status() }} as union_status,
    union_order,
    married_in_year,
    duration,
    person_years,
    unweighted_years as unweighted_person_years,
    births,
    pool_doubts as doubts
from rekeyed
where (person_years > 0 or births > 0) and rekeyed.age >= {{ fertile_from }} and rekeyed.age < {{ fertile_end }}
