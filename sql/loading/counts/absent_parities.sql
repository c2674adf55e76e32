{#- The parities that a slice has no row for, though 30 or more of its women have a higher one, with the cells of those.

    An age that has a total is left out: what its parts lack is a remainder, or nobody.
-#}
with known as (
    select
        counts.slice,
        counts.cell,
        counts.amount,
        counts.source,
        cells.age,
        cells.orders,
        try_cast(rtrim(cells.birth_order, '+') as integer) as children
    from load_counts as counts
    inner join load_cells as cells on counts.cell = cells.cell
    where children is not null
),

absent as (
    select known.slice, parities.parity
    from known
    cross join range(40) as parities (parity)
    group by known.slice, parities.parity
    having
        bit_or(known.orders) & (cast(1 as bigint) << parities.parity) = 0
        and sum(known.amount) filter (where known.children > parities.parity) >= 30
)

select slice, cell, source, parity
from known
inner join absent using (slice)
anti join load_parity_totals using (slice, age)
where children > parity
