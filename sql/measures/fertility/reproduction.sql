{#- Gross and net reproduction rates, and the intrinsic rate of natural increase.

    With m the daughters per woman-year, n the width of an age group and L the years that a
    newborn girl can expect to live in it: GRR = Σ n·m, NRR = Σ L·m, and r solves
    Σ exp(-r(x + n/2))·L·m = 1. All but the GRR need a life table of women. One for all regions
    or groups, or with no year, serves a key that has none of its own. One of another year never does.

    Needs: births, populations
    Options: ages, age_width, period, pool, last_months, infants, share_of_girls, se
    Reads:
    grr, nrr, intrinsic_rate, mean_age, generation_length: births / women from fertility_cells, needing ages 20-44 or those asked for
    Columns:
    grr: daughters per woman, if none dies before the last childbearing age
    nrr: daughters per newborn girl
    intrinsic_rate: yearly growth of the stable population that these rates lead to, r
    mean_age: mean age at childbearing in that stable population
    generation_length: years in which it grows by the factor NRR: ln(NRR) / r
    se (with se): standard error of grr
    nrr_se (with se): standard error of nrr, with the life table taken as exact
-#}
-- noqa: disable=PRS,LT02
with maternity as (
    select
        {{ keys }},
        age + age_width / 2 as midpoint,
        {{ options.share_of_girls or "100 / 205" }} * births / nullif(women, 0) as daughters,
        age_width * daughters as gross,
        case when daughters = 0 then 0 else years_lived * daughters end as net,
        daughters > 0 and cuts_a_group as is_cut,
        lives.age is not null as has_life_table,
        lives.doubts as life_table_doubts
    from {{ ref("fertility_cells") }}
    left join {{ ref("life_tables") }} as lives using ({{ keys }}, age)
),

sums as (
    select
        {{ keys }},
        sum(gross) as grr,
        case when bool_or(has_life_table) then {{ strict_sum("net", "filter (where gross is not null)") }} end as nrr,
        list({ 'age': midpoint, 'net': net } order by midpoint) filter (where net > 0) as schedule,
        bool_or(has_life_table) as has_life_table,
        bool_or(is_cut) as is_cut,
        min(life_table_doubts) as doubts
    from maternity
    group by {{ keys }}
),

-- Newton's method on the logarithm of the sum, from 0. That is almost a straight line, so four steps nearly always suffice.
{%- set discounted = "list_sum(list_transform(schedule, lambda cell: %scell.net * exp(-%s * cell.age)))" %}
solved as (
    select
        *,
        case when nrr > 0 then list_reduce(
            list_resize([cast(0 as double)], 9, 0),
            lambda r, step: r + ln({{ discounted % ("", "r") }}) * {{ discounted % ("", "r") }} / {{ discounted % ("cell.age * ", "r") }}
        ) end as intrinsic_rate
    from sums
)

select
    {{ keys }},
    grr,
    nrr,
    intrinsic_rate,
    {{ discounted % ("cell.age * ", "intrinsic_rate") }} as mean_age,
    case when abs(intrinsic_rate) < 1e-9 then mean_age when nrr > 0 then ln(nrr) / intrinsic_rate end as generation_length,
    {% call sentences() %}
    case
        when grr is null then null
        when not has_life_table then 'only the GRR: no life table is loaded for this year, region and group' || coalesce((
            select ' (there is one for ' || min(lives.region) || ', which --set region=all would give to all)'
            from fertdb_store.survival as lives
            where lives.dataset = solved.dataset
            having min(lives.region) = max(lives.region) and min(lives.region) <> 'all' and solved.region = 'all'
        ), '')
        when nrr is null then 'only the GRR: the life table lacks some of the ages that have births'
        when nrr = 0 then 'no intrinsic rate: no daughters are born'
    end,
    case when nrr is not null then doubts end,
    case when nrr is not null and is_cut then 'survival is taken to be even within the life table''s age groups' end,
    {{ "null" if options.share_of_girls else "case when grr is not null then '100 in 205 births are taken to be of girls' end" }}
    {% endcall %} as caveat
from solved
