{#- An absent row counts as 0. Between two rows of 30 or more, it was more likely lost. -#}
{%- set series = "slice, legal, lived, birth_order" %}
with by_age as not materialized (
    select *
    from load_counts
    inner join load_cells using (cell)
    where age_from is not null
),

neighbours as (
    select
        {{ series }},
        statuses,
        orders,
        amount as before_gap,
        age_end as gap_from,
        lead(age_from) over ages as gap_end,
        lead(amount) over ages as after_gap
    from by_age
    inner join load_broken using ({{ series }})
    window ages as (partition by {{ series }} order by age_from)
),

-- Rows that are broken down in another way may fill the gap. An age with no people at all has no rate anyway.
gaps as (
    select gap.*
    from neighbours as gap
    {{ "left" if events else "inner" }} join by_age as inside
        on gap.slice = inside.slice and gap.gap_end > inside.age_from and gap.gap_from < inside.age_end
    where gap.gap_from < gap.gap_end and gap.before_gap >= 30 and gap.after_gap >= 30
    group by all
    having not coalesce(bool_or(gap.statuses & inside.statuses <> 0 and gap.orders & inside.orders <> 0), false)
)

select
    slice,
    concat(
        'no row for age ',
        concat_ws(
            ', ',
            concat_ws('-', gap_from, nullif(gap_end - 1, gap_from)),
            nullif(legal, 'all'),
            nullif(lived, 'all'),
            '{{ "parity" if by_parity else "order" }} ' || nullif(birth_order, 'all')
        ),
        ', between rows of ', {{ in_words("before_gap") }}, ' and ', {{ in_words("after_gap") }}
    ) as gap
from gaps
