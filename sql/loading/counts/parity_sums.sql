{#- People added up over parities: a row for each slice, age and status, and one for each of its Lexis triangles.

    If the parities of an age are not broken down by the same statuses, that age is added up over statuses too.
-#}
with people as (
    select *
    from load_counts
    inner join load_cells using (cell)
    left join load_triangles using (slice, cell)
),

kinds as (
    select distinct slice, age, statuses from people
),

unlike as (
    select distinct one.slice, one.age, true as is_unlike
    from kinds as one
    inner join kinds as other
        on one.slice = other.slice and one.age = other.age and one.statuses < other.statuses and one.statuses & other.statuses <> 0
),

sums as (
    select
        slice,
        age,
        age_from,
        if(is_unlike, 'all', legal) as summed_legal,
        if(is_unlike, 'all', lived) as summed_lived,
        {{ strict_sum("amount") }} as whole,
        {{ strict_sum("lower") }} as lower_part,
        {{ strict_sum("upper") }} as upper_part,
        min(source) as source,
        max(source_row) as source_row
    from people
    left join unlike using (slice, age)
    group by slice, age, age_from, summed_legal, summed_lived
)

select
    {{ stored_keys }},
    sex,
    age,
    summed_legal as legal,
    summed_lived as lived,
    source,
    source_row,
    coalesce(cast(year - age_from - years_earlier as varchar), 'all') as cohort,
    case years_earlier when 0 then lower_part when 1 then upper_part else whole end as amount
from sums
inner join load_slices using (slice)
cross join (values (null), (0), (1)) as triangles (years_earlier)
where years_earlier is null or upper_part is not null
