{#- From cells by calendar year to cohorts. A year and age has two halves: the lower is of the women born in year - age,
    and the upper of those born the year before. docs/cohorts.md gives the rules in words. -#}

{% set series = keys.without("year", "year_to") %}

{#- What the cells that cohorts are made of count. The upper parts are NULL where the source has no Lexis triangles. -#}
{% set lexis_counts = ["births", "women", "unweighted_women", "upper_births", "upper_women"] %}

{#- Cells with the parts of their `births` and women that lie in the upper triangle. -#}
{% macro with_triangles(source, births="births", birth_order="'all'") -%}
(
    select
        cells.* replace ({{ births }} as births, {% call sentences() %}cells.doubts, every_order.doubts{% endcall %} as doubts),
        {{ births }} * {{ "coalesce(own_order.of_births, every_order.of_births)" if birth_order != "'all'" else "every_order.of_births" }} as upper_births,
        women * every_order.of_women as upper_women
    from {{ source }} as cells
    {%- for name, order in [("every_order", "'all'")] + [("own_order", birth_order)] * (birth_order != "'all'") %}
    left join {{ ref("triangle_shares") }} as {{ name }}
        on {{ keys.equal("cells", name) }} and cells.age = {{ name }}.age and cells.age_width = 1 and {{ name }}.birth_order = {{ order }}
    {%- endfor %}
)
{%- endmacro %}

{#- The two halves of each single age of `squares`. Where `by_diagonal` holds, the lower is all of it. -#}
{% macro halves(squares, by, by_diagonal) -%}
select
        {{ series.plus(*by) }},
        year - age - cast(is_upper as integer) as cohort,
        age,
        is_upper,
        is_alone,
        case when is_alone then women when is_upper then upper_women else women - upper_women end as half_women,
        case when is_alone then births when is_upper then upper_births else births - upper_births end as half_births,
        coalesce(half_women > 0 and not left_out, false) as is_exact,
        -- Published tables may leave out ages that have no births. Histories lack those at which nobody was observed.
        case when is_exact then half_births / half_women when women = 0 then null else {{ counted_rate("births", "women") }} end as rate,
        unweighted_women / case when is_alone then 1 else 2 end as unweighted_women,
        listed, left_out, open_first, from_rates, doubts
    from (select *, {{ by_diagonal }} or coalesce(max(upper_women) over (partition by {{ keys.plus(*by) }}) = 0, false) as is_alone from {{ squares }})
    cross join (values (false), (true)) as sides (is_upper)
    where not (is_alone and is_upper)
{%- endmacro %}

{#- The halves of histories, with the births of all orders, or with those at each parity. -#}
{% macro recorded_halves(by_parity=false) -%}
with {{ pool(ref("history_triangles")) }},

    triangles as (
        select
            {{ series }},
            year,
            age,
            is_upper,
            sum(women) as half_women,
            sum(unweighted_women) as unweighted_women,
            {%- if by_parity %}
            unnest([{{ literals(parities) }}]) as parity,
            unnest([{% for parity in parities %}sum(case when rekeyed.parity = {{ loop.index0 }} then births else 0 end){{ ", " if not loop.last }}{% endfor %}])
            {%- else %}
            sum(births)
            {%- endif %} as half_births,
            min(pool_doubts) as doubts
        from rekeyed
        group by {{ series }}, year, age, is_upper
        having half_women > 0
    )

    select
        * exclude (year),
        year - age - cast(is_upper as integer) as cohort,
        not bool_or(is_upper) over (partition by {{ series }}, year) as is_alone,
        true as is_exact,
        half_births / half_women as rate,
        true as listed,
        false as left_out,
        false as open_first,
        false as from_rates
    from {{ with_load_doubts(with_late_entries("triangles") if by_parity else "triangles", ["births", "populations"], recorded=true) }}
{%- endmacro %}

{#- Cells of one woman for each cohort and age that both halves of `source` show. `year` is the year of birth.

    Triangles give the cohort's own rate, and squares the mean of two years'. Women born on 1 January have no upper half.
-#}
{% macro by_cohort(source, by=[], further="") -%}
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
    case when are_exact then {{ strict_sum("half_births") }} / sum(half_women) else {{ strict_sum("rate") }} / count(*) end as births,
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
    {{ merged("doubts") }} as doubts
from {{ source }}
where rate is not null or listed
group by {{ whole }}, cohort, age
qualify
    count(*) = 2 or (not bool_or(is_upper) and (
        bool_or(is_alone)
        or (are_exact and lead(case when not bool_and(is_upper) then age end) over (partition by {{ whole }}, cohort order by age) = age + 1)
    ))
{%- endmacro %}

{#- The datasets whose cohorts are counted from their records. -#}
{% set has_cohort_records = "dataset in (select dataset from fertdb_store.record_sets semi join fertdb_store.datasets using (dataset) where has_records and has_children)" %}
