{#- Coale's Princeton indices: births as a share of what Hutterite wives would bear.

    The births need no ages. The women need ages 15-49 in five-year groups or finer.

    Needs: births, populations
    Options: period, pool, last_months
    Columns:
    i_f: overall fertility, If
    i_g: marital fertility, Ig
    i_h: nonmarital fertility, Ih
    i_m: proportion married, weighted by Hutterite fertility, Im
    note: why an index is NULL
-#}
with births as (
    select
        {{ keys }},
        {%- for column in ["births", "marital_births", "nonmarital_births"] %}
        {{ strict_sum(real(column), "filter (where listed or not marginal)") }} as {{ column }},
        {%- endfor %}
        min(caveat) as caveat
    from {{ ref("fertility_cells") }}
    group by {{ keys }}
    having bool_or(listed)
),

natural_births as (
    select
        {{ keys.of("women") }},
        {{ strict_sum("women.people * standard.natural_rate") }} as of_all,
        {{ strict_sum("women.married * standard.natural_rate") }} as of_wives,
        {{ strict_sum("(women.known_status - women.married) * standard.natural_rate") }} as of_others
    from {{ ref("status_cells") }} as women
    inner join {{ seed("hutterite") }} as standard
        on women.age >= standard.age and women.age + women.age_width <= standard.age + standard.age_width
    where women.sex = 'female'
    group by {{ keys.of("women") }}
    having min(women.age) <= 16 and sum(women.age_width) = 50 - min(women.age)
)

select
    {{ keys }},
    {{ ratio("births", "of_all") }} as i_f,
    {{ ratio("marital_births", "of_wives") }} as i_g,
    {{ ratio("nonmarital_births", "of_others") }} as i_h,
    {{ ratio("of_wives", "of_wives + of_others") }} as i_m,
    {% call note() %}
    case
        when births is null then 'needs counts of births at every age'
        when coalesce(of_all, 0) = 0 then 'needs women at every age from 15 to 49, in five-year groups or finer'
        when marital_births + nonmarital_births + of_wives is null then 'needs births and women by marital status'
        when of_wives * of_others = 0 then 'one marital status has no women'
    end,
    caveat
    {% endcall %} as note
from births
left join natural_births using ({{ keys }})
