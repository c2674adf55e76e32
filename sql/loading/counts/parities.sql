{#- Women by age and parity, added up over statuses.

    Where the statuses of an age end in different open parities, the lowest of these serves them all.
    Women whose status is not broken down by parity are of unknown parity; if their number is missing, so are all of their age.
-#}
with women as (
    select
        counts.slice,
        counts.source,
        counts.amount,
        cells.age_from,
        cells.age_end,
        cells.birth_order as label,
        try_cast(rtrim(label, '+') as integer) as children,
        min(case when label like '%+' then children end) over of_age as open_from,
        bool_or(label = 'all' and counts.amount is null) over of_age as lacks_some
    from load_counts as counts
    inner join load_cells as cells on counts.cell = cells.cell
    inner join load_slices as slices on counts.slice = slices.slice
    where slices.sex = 'female'
    window of_age as (partition by counts.slice, cells.age)
    qualify bool_or(label <> 'all') over of_age
)

select
    slice,
    age_from,
    age_end,
    case when children >= open_from then open_from || '+' when children is null then 'unknown' else label end as parity,
    case when not bool_or(lacks_some) then {{ strict_sum("amount") }} end as population,
    min(source) as source
from women
group by slice, age_from, age_end, parity
