{#- The rows of unknown age that are all there is to a greater total over ages. They are a few of its people, not a breakdown. -#}
select (slice, cell) as part
from load_counts
inner join load_cells using (cell)
window whole as (partition by slice)
qualify
    age = 'unknown'
    and count(case when age not in ('all', 'unknown') then amount end) over whole = 0
    and max(case when age = 'all' then amount end) over whole > sum(case when age = 'unknown' then amount end) over whole
