{#- From cells by calendar year to cohorts. A year and age has two halves: the lower is of the women born in year - age,
    and the upper of those born the year before. docs/cohorts.md gives the rules in words.

    `events` are columns of births, the first of which is their total. Each has an upper_<event> beside it, as the women have,
    which is NULL where the source has no Lexis triangles.
-#}
{% set series = keys.without("year", "year_to") %}
{% set by_diagonal = "true" if options.has("cohort_rule", "year_minus_age") else "false" %}

{#- Cells with the parts of their births and women that lie in the upper triangle. -#}
{% macro with_triangles(source, by_order=false) -%}
(
    select
        cells.* replace ({% call sentences() %}cells.doubts, every_order.doubts{% endcall %} as doubts),
        {%- if by_order %}
        order_births * coalesce(own_order.of_births, every_order.of_births) as upper_births,
        {%- else %}
        births * every_order.of_births as upper_births,
        {%- endif %}
        women * every_order.of_women as upper_women
    from {{ source }} as cells
    {%- for name, order in [("every_order", "'all'")] + [("own_order", "cells.birth_order")] * by_order %}
    left join {{ ref("triangle_shares") }} as {{ name }}
        on {{ keys.equal("cells", name) }} and cells.age = {{ name }}.age and cells.age_width = 1 and {{ name }}.birth_order = {{ order }}
    {%- endfor %}
)
{%- endmacro %}

{#- The step `all_ages` of cells that cohorts are made from. -#}
{% macro lexis_squares(source, events, shares=[]) -%}
{%- set counts = events + ["women", "unweighted_women", "upper_women"] -%}
{%- for event in events %}{% set _ = counts.append("upper_" ~ event) %}{% endfor -%}
{{ all_ages(source, counts, shares) }}
{%- endmacro %}

{% macro _half(count) -%}
(case when is_alone then {{ count }} when is_upper then upper_{{ count }} else {{ count }} - upper_{{ count }} end)
{%- endmacro %}

{#- The two halves of each row of `squares`. Where `diagonal` holds, or no woman is in an upper one, the lower is all of it. -#}
{% macro halves(squares, events, diagonal=by_diagonal, by=[], kept=[]) -%}
select
        {{ series.plus(*by + kept) }},
        year - age - cast(is_upper as integer) as cohort,
        age,
        is_upper,
        is_alone,
        {{ _half("women") }} as half_women,
        coalesce(half_women > 0 and not left_out, false) as is_exact,
        {%- for event in events %}
        case
            when is_exact then {{ _half(event) }} / half_women
            -- Published tables may leave out ages that have no births. Histories lack those at which nobody was observed.
            when coalesce(women, 1) <> 0 then {{ counted_rate(event, "women") }}
        end as rate_of_{{ event }},
        {%- endfor %}
        unweighted_women / case when is_alone then 1 else 2 end as unweighted_women,
        listed, left_out, open_first, from_rates, doubts
    from (select *, {{ diagonal }} or coalesce(max(upper_women) over (partition by {{ keys.plus(*by) }}) = 0, false) as is_alone from {{ squares }})
    cross join (values (false), (true)) as sides (is_upper)
    where not (is_alone and is_upper)
{%- endmacro %}

{#- The halves of histories. -#}
{% macro recorded_halves(events) -%}
with {{ pool(ref("history_triangles")) }},

    triangles as (
        {%- if pooled_keys %}
        select
            {{ series }}, year, age, is_upper, min(pool_doubts) as doubts
            {%- for count in events + ["women", "unweighted_women"] %}, sum({{ count }}) as {{ count }}{% endfor %}
        from rekeyed
        group by all
        {%- else %}
        select *, pool_doubts as doubts from rekeyed
        {%- endif %}
    )

    select
        {{ series }},
        year - age - cast(is_upper as integer) as cohort,
        age,
        is_upper,
        not bool_or(is_upper) over (partition by {{ series }}, year) as is_alone,
        women as half_women,
        true as is_exact,
        {%- for event in events %}
        {{ event }} / women as rate_of_{{ event }},
        {%- endfor %}
        unweighted_women,
        true as listed,
        false as left_out,
        false as open_first,
        false as from_rates,
        doubts
    from {{ with_load_doubts(with_parity_doubts("triangles") if events[1:] else "triangles", ["births", "populations"], recorded=true) }}
    where women > 0
{%- endmacro %}

{#- Cells of one woman for each cohort and age that both halves of `source` show. `year` is the year of birth.

    Triangles give the cohort's own rate, and squares the mean of two years'. Women born on 1 January have no upper half.
-#}
{% macro by_cohort(source, events, by=[], further="") -%}
{%- set whole = series.plus(*by) -%}
select
    {{ whole }},
    cohort as year,
    {%- if "year_to" in keys %}
    cohort as year_to,
    {%- endif %}
    age,
    1 as age_width,
    bool_and(is_exact) as are_exact,
    {%- for event in events %}
    case
        when count(rate_of_{{ event }}) < count(*) then null
        when are_exact then sum(rate_of_{{ event }} * half_women) / sum(half_women)
        else avg(rate_of_{{ event }})
    end as {{ event }},
    {%- endfor %}
    1 as women,
    sum(unweighted_women) as unweighted_women,
    {{ further }}
    bool_and(listed and not left_out) as listed,
    true as given,
    bool_or(open_first) as open_first,
    bool_or(from_rates) as from_rates,
    age not between 20 and 44 as marginal,
    false as left_out,
    cast(null as varchar) as problem,
    case when min(doubts) = max(doubts) then min(doubts) else min(doubts) || '; ' || max(doubts) end as doubts
from {{ source }}
where rate_of_{{ events[0] }} is not null or listed
group by {{ whole }}, cohort, age
qualify
    count(*) = 2 or (not bool_or(is_upper) and (
        bool_or(is_alone)
        or (are_exact and lead(case when not bool_and(is_upper) then age end) over (partition by {{ whole }}, cohort order by age) = age + 1)
    ))
{%- endmacro %}
