{#- What a load has to report about its cohorts. -#}
with squares as (
    select
        slice,
        min(source) as source,
        min(age) as age,
        sum(amount) filter (where is_counted) as amount,
        sum(amount) filter (where cohort <> 'all') as parts,
        bool_or(cohort = 'all') as has_total,
        bool_or(triangle = 'lower') is true as has_lower,
        bool_or(triangle = 'upper') is true as has_upper,
        bool_and(triangle is not null or is_outside) and not bool_or(is_misfit) as is_all_known,
        min(cohort) filter (where is_misfit) as misfit
    from load_cohorts
    group by slice, cell
),

-- A table that gives each year and age to one cohort lacks nothing.
judged as (
    select
        *,
        bool_or(has_lower or has_upper) over of_source as some_fit,
        (bool_or(has_lower) over of_source and bool_or(has_upper) over of_source)
        or (bool_or(has_lower) over of_slice and bool_or(has_upper) over of_slice) as is_in_triangles
    from squares
    window of_source as (partition by source), of_slice as (partition by slice)
)

select
    slice,
    if(bool_or(some_fit), 'warning', 'info') as severity,
    'cohort_misfit' as check_name,
    'Some {{ what }} have a cohort that does not fit their year and age, as has ' || min(misfit || ' at age ' || age)
    || '. They are counted, but in no Lexis triangle.' as message,
    count(*) as row_count
from judged
where misfit is not null
group by slice
union all
select
    slice,
    'warning' as severity,
    'triangle_absent' as check_name,
    'The {{ what }} have only one of the two Lexis triangles of age ' || min(age)
    || '. The other counts as 0, so the count of that age is probably too low.' as message,
    count(*) as row_count
from judged
where is_in_triangles and is_all_known and has_lower <> has_upper and amount >= {{ 30 if events else 1 }}
group by slice
union all
select
    slice,
    'info' as severity,
    'cohort_total' as check_name,
    'A total of {{ what }} differs from the sum of its cohorts, as at age ' || min(age) || '. The measures use the total.' as message,
    count(*) as row_count
from judged
where has_total and abs(amount - parts) > 0.02
group by slice
