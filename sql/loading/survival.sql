{#- The rows of life tables as survival: the years lived in an age group for each girl born, over its width.

    An open last group has none, and neither has a last age of 60 or more, which is often open without saying so.
    fault: overlap, step, radix, over, low or rise; fertdb/loading/life_tables.py has their words
-#}
with neighbours as (
    select
        *,
        lead(age_from) over by_age as next_age,
        lead(survivors) over by_age as next_survivors,
        age_from - lag(age_from) over by_age as last_step
    from load_lives
    window by_age as (partition by {{ stored_keys }} order by age_from, source, source_row)
),

-- An abridged table may list only the first age of each group.
tables as (
    select
        *,
        bool_and(age_end in (age_from + 1, 125)) over whole
        and avg(case when age_from >= 5 then cast(last_step > 1 as integer) end) over whole > 0.5 as lists_first_ages,
        max(case when age_from = 0 then survivors end) over whole as born
    from neighbours
    window whole as (partition by {{ stored_keys }})
),

widths as (
    select
        * replace (if(lists_first_ages and age_end < 125, coalesce(next_age, age_from + last_step), age_end) as age_end)
    from tables
),

alive as (
    select
        *,
        case
            when age_end = 125 or (next_age is null and age_from >= 60 and age not like '%-%') then null
            when kind = 'female_survival' then figure
            when kind = 'person_years' then figure / nullif(age_end - age_from, 0)
            when next_age = age_end then (survivors + next_survivors) / 2
        end as women,
        arg_min(women, if(women is null, null, age_from)) over whole as youngest,
        min(if(women is null, null, age_from)) over whole as youngest_age
    from widths
    window whole as (partition by {{ stored_keys }})
),

-- An Lx of five years that is headed lx would pass for half of the next radix.
scaled as (
    select
        *,
        case
            when is_scaled then 1
            when born > 0 then born
            {%- for radix in [1, 100, 1000, 10000, 100000, 1000000] %}
            when youngest between if(kind = 'survivors', 0.5001, 0.3) * {{ radix }} and {{ radix }} then {{ radix }}
            {%- endfor %}
        end as radix,
        women / radix as survival
    from alive
)

select
    *,
    case
        when next_age < age_end or next_age = age_from then 'overlap'
        when lists_first_ages and age_from between 15 and 50 and next_age - age_from <> last_step then 'step'
        when women is not null and radix is null then 'radix'
        when survival > 1 + 1e-9 then 'over'
        when age_from = youngest_age and age_from <= 20 and survival < 0.3 then 'low'
        -- Printed figures are rounded, and groups of unlike widths round unlike.
        when survival > lag(survival ignore nulls) over (partition by {{ stored_keys }} order by age_from) + 1e-4 then 'rise'
    end as fault
from scaled
