{#- The jackknife works each curve again for each cluster, so above this many it has to be asked for. -#}
{% set most_clusters = 2000 %}

{#- The standard error of the chance of outcome 1, for each curve and each month that `marks` has for it.

    `spells` has the columns of `curve`, stratum, unit, entered, last_month, ending, weight and squares. A unit is a cluster
    or a woman. Where it is NULL the row stands for several women with this one spell each, and squares is the sum of
    their squared weights. `marks` has the columns of `curve`, and month.
-#}
{% macro spell_errors(spells, marks, curve) -%}
designs as (
    select
        dataset,
        count(cluster) + count(stratum) > 0 as has_design,
        {%- if options.has("se_method", "linearised") %}
        false as by_jackknife
        {%- else %}
        count(cluster) = count(*){{ " and count(distinct (stratum, cluster)) <= %d" % most_clusters if not options.jackknife }} as by_jackknife
        {%- endif %}
    from {{ records("women") }} as women
    group by dataset
),

curves as materialized (
    select *, row_number() over () as curve
    from (
        select {{ curve }} from {{ spells }}
        group by all
        having count(distinct (stratum, unit)) > 1 or bool_or(unit is null)
    )
    inner join designs using (dataset)
),

units as materialized (
    select curve, by_jackknife, stratum, unit, entered, last_month, ending, weight, squares
    from {{ spells }} as spells
    inner join curves on {{ curve.equal("spells", "curves") }}
),

-- Women who are drawn one by one from no strata get no correction for their number, so that the error is Greenwood's.
sizes as (
    select curve, stratum, case when has_design then clusters else 1 end as clusters
    from (select distinct curve, stratum from units)
    inner join curves using (curve)
    inner join {{ ref("strata") }} using (dataset, stratum)
),

of_units as materialized (
    select curve, stratum, case when by_jackknife then unit end as unit, month, false as is_mark, {{ weighted_changes() }}
    from {{ as_changes("units") }}
    group by all
),

cells as materialized (
    select
        curve,
        month,
        min(case when bool_or(is_mark) then month end) over (partition by curve order by month desc) as mark,
        sum(change) as change,
        sum(events_1) as events_1,
        sum(events_2) as events_2
    from (
        select * from of_units
        union all by name
        select curve, month, true as is_mark, 0 as change, 0 as events_1, 0 as events_2
        from {{ marks }} as marks
        inner join curves on {{ curve.equal("marks", "curves") }}
    )
    group by curve, month
),

estimates as materialized (
    select
        *,
        sum(waiting * hazard_1) over (partition by curve order by month) as chance
    from {{ aalen_johansen("cells", "curve", unweighted=false) }}
),

{{ _linearised() }},
{% if not options.has("se_method", "linearised") %}
{{ _jackknife() }},
{% endif %}
errors as (
    select {{ curve }}, month, sqrt(greatest(sum(variance), 0)) as se
    from (select * from linearised{{ " union all select * from jackknifed" if not options.has("se_method", "linearised") }})
    inner join curves using (curve)
    group by {{ curve }}, month
)
{%- endmacro %}

{#- The step `linearised`: each stratum's part in the variance, from the slope of the chance F(T) in each spell's weight.

    With Y at risk, hazards h_1 and h = h_1 + h_2, and S waiting, a spell's slope is a - F(T) b. Each month t up to T in which
    it is at risk adds (its event - h) / (Y (1 - h)) to b, and F(t) times that + S (its event of outcome 1 - h_1) / Y to a.
    The terms with a hazard are the same for every spell, so they are cumulated once, and each spell takes a difference.
-#}
{% macro _linearised() -%}
slopes as materialized (
    select
        curve,
        month,
        mark,
        chance,
        coalesce(waiting / nullif(at_risk, 0), 0) as direct,
        coalesce(1 / nullif(at_risk * staying, 0), 0) as indirect,
        sum(direct * hazard_1 + chance * indirect * (1 - staying)) over so_far as expected_a,
        sum(indirect * (1 - staying)) over so_far as expected_b
    from estimates
    window so_far as (partition by curve order by month)
),

spell_slopes as (
    select
        units.*,
        coalesce(before.expected_a, 0) as entry_a,
        coalesce(before.expected_b, 0) as entry_b,
        case when ending > 0 then at_end.indirect else 0 end as event_b,
        event_b * at_end.chance + case when ending = 1 then at_end.direct else 0 end - at_end.expected_a as end_a,
        event_b - at_end.expected_b as end_b
    from units
    inner join slopes as at_end on units.curve = at_end.curve and units.last_month = at_end.month
    left join slopes as before on units.curve = before.curve and units.entered - 1 = before.month
    where not by_jackknife
),

at_marks as not materialized (
    select
        curve,
        month,
        stratum,
        unit,
        weight,
        squares,
        entry_a - chance * entry_b + case when last_month <= month then end_a - chance * end_b else chance * expected_b - expected_a end as slope
    from spell_slopes
    inner join (select * from slopes where month = mark) using (curve)
    where entered <= month
),

deviations as (
    select curve, month, stratum, weight * slope as deviation, squares * slope * slope as square
    from at_marks
    where unit is null
    union all
    select curve, month, stratum, sum(weight * slope) as deviation, deviation * deviation
    from at_marks
    where unit is not null
    group by curve, month, stratum, unit
),

linearised as (
    select curve, month, {{ stratum_variance("total", "squares") }} as variance
    from (select curve, month, stratum, sum(deviation) as total, sum(square) as squares from deviations group by all)
    inner join sizes using (curve, stratum)
)
{%- endmacro %}

{#- The step `jackknifed`: each replicate's part in the variance. A replicate leaves one cluster out, and gives its weight
    to the others of its stratum. One replicate with no unit stands for all the stratum's clusters that have no spell here. -#}
{% macro _jackknife() -%}
replicates as materialized (
    select
        curve,
        stratum,
        unit,
        row_number() over () as replicate,
        clusters / greatest(clusters - 1, 1) as growth,
        case when unit is null then clusters - count(unit) over (partition by curve, stratum) else 1 end as copies
    from (select curve, stratum, unit from units where by_jackknife group by grouping sets ((curve, stratum, unit), (curve, stratum)))
    inner join sizes using (curve, stratum)
),

of_strata as (
    select curve, stratum, month, sum(change) as change, sum(events_1) as events_1, sum(events_2) as events_2
    from of_units
    group by all
),

replicated as (
    select
        replicate,
        month,
        mark,
        {%- for column in ["change", "events_1", "events_2"] %}
        cells.{{ column }} + (growth - 1) * coalesce(of_strata.{{ column }}, 0) - growth * coalesce(of_units.{{ column }}, 0) as {{ column }},
        {%- endfor %}
        abs(cells.change) as scale
    from replicates
    inner join cells using (curve)
    left join of_strata using (curve, stratum, month)
    left join of_units using (curve, stratum, unit, month)
    where copies > 0
),

replicas as (
    select replicate, mark as month, sum(sum(waiting * hazard_1)) over (partition by replicate order by mark) as replica
    from {{ aalen_johansen("replicated", "replicate", unweighted=false, scale="scale") }}
    group by replicate, mark
),

jackknifed as (
    select curve, month, copies / growth * (replica - chance) * (replica - chance) as variance
    from replicas
    inner join replicates using (replicate)
    inner join estimates using (curve, month)
)
{%- endmacro %}

{#- The columns that `spell_errors` takes, of keyed spells. They go before a GROUP BY ALL. -#}
{% macro spell_units(is_only_spell="is_only_spell") -%}
coalesce(stratum, '') as stratum,
        coalesce(cluster, case when not ({{ is_only_spell }}) then woman_id end) as unit,
        entered,
        last_month,
        ending,
        sum(weight) as weight,
        sum(weight * weight) as squares
{%- endmacro %}
