{#- A stratum's part in the variance, from the sums of its clusters' deviations and of their squares. Its only cluster is compared with 0. -#}
{% macro stratum_variance(total, squares) -%}
case when clusters > 1 then ({{ squares }} - {{ total }} * {{ total }} / clusters) * clusters / (clusters - 1) else {{ squares }} end
{%- endmacro %}

{#- The step `by_stratum`: that for each stratum, from the step `deviations`, which has one row for each cluster. -#}
{% macro within_strata(whole) -%}
by_stratum as (
    select
        {{ whole }},
        {{ stratum_variance("sum(deviation)", "sum(deviation * deviation)") }} as variance
    from deviations
    inner join {{ ref("strata") }} using (dataset, stratum)
    group by {{ whole }}, stratum, clusters
)
{%- endmacro %}

{#- The standard error of a sum of rates: the total of width * births / people over the cells of each row.

    `cells` has the keys, `cell_by`, width, births and people. `clusters` has the
    same births and people for each stratum and cluster. In a sample, the sum is
    Taylor-linearised over clusters within strata. Otherwise births are taken as Poisson counts.
-#}
{% macro standard_error(cells, clusters, by, cell_by) -%}
{%- set whole = keys.plus(*by) -%}
deviations as (
    select
        {{ whole.of("cells") }},
        clusters.stratum,
        clusters.cluster,
        sum(cells.width * (clusters.births - clusters.people * cells.births / cells.people) / cells.people) as deviation
    from {{ cells }} as cells
    inner join {{ clusters }} as clusters on {{ keys.plus(*cell_by).match("cells", "clusters") }}
    where cells.people > 0
    group by {{ whole.of("cells") }}, clusters.stratum, clusters.cluster
),

{{ within_strata(whole) }},

variances as (
    select {{ whole }}, variance from by_stratum
    union all
    select {{ whole }}, width * width * births / (people * people)
    from {{ cells }}
    where people > 0 and not {{ is_sampled() }}
)

select
    {{ whole }},
    sqrt(greatest(sum(variance), 0)) as se
from variances
group by {{ whole }}
{%- endmacro %}

{#- The standard error of the ASFR or CASFR (`by` has age), or of their total over ages. -#}
{% macro fertility_se(by) -%}
{%- set by_state = "conjugal_state" in by -%}
with cells as (
    select
        {{ keys }},
        age,
        {{ "conjugal_state," if by_state }}
        {{ 1 if "age" in by else "age_width" }} as width,
        {{ "state_births" if by_state else "births" }} as births,
        women as people
    from {{ ref("state_cells" if by_state else "fertility_cells") }}
    where not from_rates
),

clusters as (
    {%- if by_state %}
    -- A state's births are divided by the women of every state.
    select counts.* replace (
        states.conjugal_state as conjugal_state,
        case
            when counts.conjugal_state = states.conjugal_state then births
            when states.conjugal_state = 'unmarried' and counts.conjugal_state in ('cohabiting', 'not_in_union') then births
            when states.conjugal_state = 'unknown' and counts.conjugal_state = 'all' then births
            else 0
        end as births
    )
    from {{ ref("sampled_cells") }} as counts
    inner join {{ ref("conjugal_states") }} as states using ({{ keys }})
    {%- else %}
    select * from {{ ref("sampled_cells") }}
    {%- endif %}
),

{{ standard_error("cells", "clusters", by, ["age"] + ["conjugal_state"] * by_state) }}
{%- endmacro %}
