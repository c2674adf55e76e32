{#- What a load has to report about the women by parity that it stores. -#}
with women as (
    select
        *,
        try_cast(parity as integer) as children,
        max(children) over (partition by slice) as highest
    from load_parities
),

slices as (
    select
        slice,
        sum(population) as women,
        count(*) filter (where population is null and parity <> 'unknown') as missing,
        min(age_from) filter (where population is null and parity <> 'unknown') as missing_age,
        sum(population) filter (where parity = 'unknown') as no_parity,
        bool_or(parity like '%+') as has_open_end,
        max(highest) as last_parity,
        sum(population) filter (where children = highest) as at_last_parity
    from women
    group by slice
)

select
    slice,
    'warning' as severity,
    'missing_count' as check_name,
    concat('Some women by parity are missing, as at age ', coalesce(cast(missing_age as varchar), 'unknown'), '. Figures that need them are NULL.')
        as message,
    missing as row_count
from slices
where missing > 0
union all
select
    slice,
    if(no_parity > 0.05 * women, 'warning', 'info') as severity,
    'unknown_parity' as check_name,
    {{ in_words("no_parity") }} || ' of ' || {{ in_words("women") }} || ' women are of unknown parity.' as message,
    1 as row_count
from slices
where no_parity > 0
union all
select
    slice,
    'warning' as severity,
    'parity_closed' as check_name,
    format(
        'The parities end at {0}, which many women have, with no open group after it. If it stands for {0} or more, '
        || 'load them again with --recode parity:{0}={0}+. If not, the women with more children are lacking.',
        last_parity
    ) as message,
    1 as row_count
from slices
where not has_open_end and at_last_parity >= greatest(30, 0.02 * women) and slice not in (select slice from load_parity_totals)
