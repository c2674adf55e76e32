{#- The adult cells of every legal status together. Where both sexes are given, theirs make up the sex all.

    Rows: sex, age
-#}
{%- set stop = "%s + 1" % options.ages[1] if options.ages else open_end %}
with cells as (
    select
        *,
        count(distinct nullif(sex, 'all')) over (partition by {{ keys }}) = 2 as both_sexes,
        case
            when unweighted_everyone is null and sum(age_width) over one_sex < {{ stop }} - min(age) over one_sex
                then 'the population lacks some adult ages'
        end as lacking
    from {{ ref("adult_cells") }}
    where marital_status = 'all'
    window one_sex as (partition by {{ keys }}, sex)
)

select
    * exclude (both_sexes, lacking) replace (
        unnest(case when both_sexes then [sex, 'all'] else [sex] end) as sex,
        {% call sentences() %}doubts, lacking{% endcall %} as doubts
    )
from cells
where not (both_sexes and sex = 'all')
