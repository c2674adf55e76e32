{#- The step `completed`: the `observed` halves of cohorts, and those that the period rates of `squares` forecast.

    From Myrskylä, Goldstein and Cheng (2013), "New cohort fertility forecasts for the developed world". The forecast starts
    from the last year with a rate at every age. In histories that year must have nine tenths of the woman-years of the one
    before, and the forecast takes the place of what is seen of later ones. A trend follows the slope of the last five years for five more.
    As in that paper, an unfinished cohort that has no triangles is year - age, unless --cohort-rule says otherwise.
-#}
{% macro completed(observed, squares) -%}
period_rates as (
    select
        *,
        case when women = 0 then null else {{ counted_rate("births", "women") }} end as period_rate,
        count(period_rate) over (partition by {{ keys }}) = {{ fertile_end }} - {{ fertile_from }} and not coalesce(
            sum(unweighted_women) over (partition by {{ keys }})
            < 0.9 * sum(unweighted_women) over (partition by {{ series }} order by year range between 1 preceding and 1 preceding),
            false
        ) as is_whole
    from {{ squares }}
    where age between 15 and 49
),

last_rates as (
    select
        *,
        {%- if options.has("complete", "trend") %}
        (period_rate - min(period_rate) over four_before) / 4 as slope,
        {% call sentences() %}
        doubts, min(doubts) over four_before, case when slope is null then 'ages that had no rate four years before keep their last' end
        {% endcall %} as base_doubts
        {%- else %}
        0 as slope,
        doubts as base_doubts
        {%- endif %}
    from period_rates
    window four_before as (partition by {{ series }}, age order by year range between 4 preceding and 4 preceding)
    qualify year = max(case when is_whole then year end) over (partition by {{ series }})
),

future as (
    select
        * replace (
            year + ahead as year,
            greatest(0, period_rate + coalesce(slope, 0) * least(ahead, 5)) as births,
            1 as women,
            cast(null as double) as upper_births,
            cast(null as double) as upper_women,
            concat_ws('; ', 'the forecast starts from the rates of ' || last_rates.year, base_doubts) as doubts
        )
    from last_rates
    cross join (select cast(range as integer) as ahead from range(1, 37))
    qualify count(slope) over (partition by {{ series }}) > 0
),

with_future as (
    select * from (
        select *, 0 as forecast from {{ observed }}
        union all by name
        select * replace (false as is_exact), rate_of_births as forecast, true as is_forecast from ({{ halves("future", ["births"]) }})
    )
    qualify row_number() over (
        partition by {{ series }}, cohort, age, is_upper
        order by rate_of_births is null or left_out, (is_forecast is null) = (unweighted_women is not null)
    ) = 1
),

ruled as (
    select
        *,
        bool_or(is_forecast) over cohort and not bool_or(is_exact and not is_alone) over cohort
        and (bool_or(is_alone) over cohort or {{ "false" if options.has("cohort_rule", "lexis") else "true" }}) as on_diagonal,
        bool_or(is_alone) over cohort as was_alone
    from with_future
    window cohort as (partition by {{ series }}, cohort)
    qualify bool_or(is_forecast is null and age between 15 and 49) over cohort
),

completed as (
    select * replace (
        is_alone or coalesce(on_diagonal, false) as is_alone,
        case when on_diagonal and not is_alone then 2 else 1 end * unweighted_women as unweighted_women,
        case when on_diagonal and not was_alone then concat_ws('; ', 'an unfinished cohort is taken as year minus age', doubts) else doubts end as doubts
    )
    from ruled
    where not coalesce(on_diagonal and is_upper, false)
)
{%- endmacro %}
