{#- The share of adults who live as a couple, and the unmarried share of couples.

    Table 1 of Laplante and Fostik, "Two period measures for comparing the
    fertility of marriage and cohabitation". Adults are aged 15 and over, as far
    as the data go. Couples are counted through the people in them.

    Rows: sex
    Needs: households or populations by conjugal state
    Options: ages, period, pool
    Columns:
    sex: female, male, or all where both are given
    adults: people of known conjugal state
    living_as_couple: share of them who are married or cohabiting
    unmarried_couples: share of those who are cohabiting
    age_from: first age covered
    age_to: last age covered; NULL if the last group is open
    note: why a figure is NULL
-#}
with totals as (
    select
        {{ keys }},
        coalesce(sex, 'all') as sex,
        {%- for column in ["known", "married", "cohabiting"] %}
        {{ strict_sum(column) }} as {{ column }},
        {%- endfor %}
        min(age) as age_from,
        nullif(max(age_end), {{ open_end }}) - 1 as age_to,
        min(caveat) as caveat
    from {{ ref("adult_cells") }} as cells
    group by grouping sets (({{ keys }}, cells.sex), ({{ keys }}))
    having cells.sex is not null or count(distinct cells.sex) = 2
)

select
    {{ keys }},
    sex,
    known as adults,
    {{ ratio("married + cohabiting", "known") }} as living_as_couple,
    {{ ratio("cohabiting", "married + cohabiting") }} as unmarried_couples,
    age_from,
    age_to,
    {% call note() %}
    case
        when known is null then 'some counts are missing'
        when known = 0 then 'no conjugal state is known'
        when married + cohabiting is null then 'the data do not tell the cohabiting from other unmarried people'
        when married + cohabiting = 0 then 'there are no couples'
    end,
    caveat
    {% endcall %} as note
from totals
