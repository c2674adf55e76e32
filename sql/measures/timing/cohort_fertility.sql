{#- Completed fertility of birth cohorts. `year` is the year of birth.

    Histories, and tables by Lexis triangle, give each cohort's own rates. Births
    under 15 and over 49 then count too. Otherwise women born in year c are aged x in
    the years c + x and c + x + 1, so their rate is taken as the mean of those two
    years', at ages 15-49. A grouped rate holds at each age of its group. Ages 12-39
    give fertility by age 40.

    --complete forecasts the ages that a cohort has not reached, as in Myrskylä,
    Goldstein and Cheng, "New cohort fertility forecasts for the developed world".

    Needs: births, populations, 36 years running
    Options: ages, age_width, pool, complete, cohort_rule
    Reads:
    completed_fertility, mean_age, observed_fertility: births / women from cohort_cells, where births is not null
    Columns:
    completed_fertility: children per woman; NULL unless every age from 15 to 49 is observed or forecast
    mean_age: mean age at birth
    observed_fertility: the sum of the rates at the ages observed
    age_from: first age observed, of 15-49
    age_to: last age observed, of 15-49
    note:
    forecast_fertility (with complete): the sum of the forecast rates
    forecast_share (with complete): their share of completed_fertility
-#}
{%- set ages = "%s - %s" % (fertile_end, fertile_from) %}
with sums as (
    select
        {{ keys }},
        sum(births) as children,
        sum((age + 0.5) * births) as years,
        sum({{ "forecast" if options.complete else 0 }}) as forecast,
        count(births) filter (where age between 15 and 49) as ages,
        {%- for name, extreme in [("age_from", "min"), ("age_to", "max")] %}
        {{ extreme }}(age) filter (where births is not null and age between 15 and 49{{ " and not is_forecast" if options.complete }}) as {{ name }},
        {%- endfor %}
        {{ "bool_or(is_forecast)" if options.complete else "false" }} as is_forecast
    from {{ ref("cohort_cells") }}
    group by {{ keys }}
    having bool_or(age between 15 and 49)
)

select
    *,
    case when ages = {{ ages }} then children end as completed_fertility,
    years / nullif(completed_fertility, 0) as mean_age,
    children - forecast as observed_fertility,
    case when completed_fertility is not null then forecast end as forecast_fertility,
    forecast / nullif(completed_fertility, 0) as forecast_share,
    {% call sentences() %}
    case when completed_fertility is null then concat('observed{{ " or forecast" if options.complete }} at ', ages, ' of ', {{ ages }}, ' ages') end,
    {%- if options.complete %}
    case
        when completed_fertility is null and not bool_or(is_forecast) over (partition by {{ series }})
            then 'a forecast needs a year with a rate at every age{{ ", and the one four years before" if options.has("complete", "trend") }}'
    end,
    {%- endif %}
    case when is_forecast and forecast_share is not null then format('{:.1f}% of it is forecast', {{ settled("100 * forecast_share") }}) end
    {% endcall %} as caveat
from sums
