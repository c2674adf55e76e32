{#- The parity- and age-adjusted TFR: the births of the period fertility table, by order.

    Unlike the TFR, it does not depend on how many women have already had each child.
    One less its first order is the childlessness that the year's rates imply.

    Rows: birth_order
    Needs: births by order, populations by parity or 36 years running, or else women and their children
    Options: ages, age_width, period, pool, last_months, cohort_rule
    Reads:
    patfr, mean_age: order_births / women, parity_women from parity_survival, needing ages 20-44 or those asked for
    Columns:
    birth_order: 1, 2, and so on to an open last order, or all
    patfr: children of this order per woman of the table
    mean_age: mean age at those births
-#}
with sums as (
    select
        {{ keys }},
        {%- for own in parities %}
        sum(b_{{ own }}) as births_{{ own }},
        sum((age + 0.5) * b_{{ own }}) as years_{{ own }},
        sum(case when unweighted_women_{{ own }} < {{ thin_years / 5 }} - 1e-8 then b_{{ own }} else 0 end) as thin_{{ own }},
        count(*) filter (where is_few_{{ own }} and l_{{ own }} > 0.01 and not marginal) as gaps_{{ own }},
        {%- endfor %}
        min(last_parity) as last_parity,
        bool_and(is_known) as is_known,
        bool_or(is_impossible) as is_impossible
    from {{ ref("parity_survival") }}
    group by {{ keys }}
),

orders as (
    select
        *,
        {%- for name in ["births", "years", "thin", "gaps"] %}
        {%- set columns = parities | map("string") | map("replace", "", name ~ "_", 1) | list %}
        unnest([{{ columns | join(", ") }}, {{ columns | join(" + ") }}]) as {{ name }},
        {%- endfor %}
        unnest({{ parities + [-1] }}) as place
    from sums
)

select
    {{ keys }},
    case when place < 0 then 'all' else {{ parity_label("place + 1", "last_parity + 1") }} end as birth_order,
    case when is_known then births end as patfr,
    years / nullif(patfr, 0) as mean_age,
    {{ settled("100 * thin / nullif(patfr, 0)") }} as percent_thin,
    {% call sentences() %}
    case
        when is_impossible then 'many births have no women at the parity before'
        when is_known and gaps > 0 then 'at some ages the parity before has too few women for a rate, which counts as 0'
        when patfr = 0 then 'the table has no such births'
    end,
    case
        when percent_thin > 10
            then format('thin sample: {:.0f}% of it comes from rates that rest on fewer than {{ thin_years // 5 }} woman-years', round(percent_thin))
    end,
    {{ starts_late() }}
    {% endcall %} as caveat
from orders
where place <= last_parity
