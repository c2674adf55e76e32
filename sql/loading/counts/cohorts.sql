{#- The rows of a load with what their cohorts are.

    triangle: lower or upper, of a single age
    is_misfit: whether somebody is counted in a cohort that can't have this age in this year
    is_group: whether the label is something else than a year, the unknown or a total
    is_counted: whether the row goes into the count of its year and age
    is_added: whether only its cohort tells it from another such row
-#}
with cohorts as (
    select
        counts.*,
        slices.year,
        cells.age,
        cells.age_from,
        cells.age_end,
        case when regexp_full_match(counts.cohort, '[0-9]{4}') then cast(counts.cohort as integer) end as born,
        coalesce(born not between slices.year - cells.age_end and slices.year - cells.age_from, false) as is_outside
    from load_counts as counts
    inner join load_slices as slices on counts.slice = slices.slice
    inner join load_cells as cells on counts.cell = cells.cell
),

judged as (
    select
        *,
        case when age_end = age_from + 1 then case year - age_from - born when 0 then 'lower' when 1 then 'upper' end end as triangle,
        is_outside and coalesce(amount > 0, false) as is_misfit,
        born is null and cohort not in ('all', 'unknown') as is_group,
        case
            when cohort is null or cohort = 'all' then true
            when bool_or(cohort = 'all') over square then false
            -- A table of every age by every cohort is empty outside the triangles.
            else not (is_outside and amount is null and bool_or(not is_outside) over square)
        end as is_counted
    from cohorts
    window square as (partition by slice, cell, recoded)
)

select
    *,
    is_counted and count(case when is_counted then cohort end) over (partition by slice, cell, recoded) > 1 as is_added
from judged
