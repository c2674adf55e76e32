{#- The parities that an age has no row for, with the cells that it does have.

    A parity is not empty if 30 women of that age have a higher one, or, under 50, if 30 of a younger age have it.
    An age that has a total is left out: what its parts lack is a remainder, or nobody.
-#}
with known as (
    select
        counts.slice,
        counts.cell,
        counts.amount,
        counts.source,
        cells.age,
        cells.age_from,
        cells.orders,
        cells.statuses,
        try_cast(rtrim(cells.birth_order, '+') as integer) as children
    from load_counts as counts
    inner join load_cells as cells on counts.cell = cells.cell
    where children is not null
),

youngest as (
    select slice, children as parity, min(age_from) as first_age
    from (select slice, children, age_from from known group by all having sum(amount) >= 30) as ages
    group by slice, children
),

absent as (
    select known.slice, known.age, parities.parity
    from known
    cross join range(40) as parities (parity)
    left join youngest on known.slice = youngest.slice and parities.parity = youngest.parity
    group by known.slice, known.age, parities.parity
    having
        bit_or(known.orders) & (cast(1 as bigint) << parities.parity) = 0
        and (
            sum(known.amount) filter (where known.children > parities.parity) >= 30
            or bool_or(known.age_from > youngest.first_age and known.age_from < 50)
        )
)

select slice, cell, source, parity
from known
inner join absent using (slice, age)
anti join load_parity_totals using (slice, age)
qualify row_number() over (partition by slice, age, statuses, parity order by cell) = 1
