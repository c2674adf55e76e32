{#- Each woman with the whole months in which she is observed, counted from January of the year 0.

    Columns:
    born: the month of her birth
    first_month: that month, or the first that begins at or after her entry, or the first of --last-months
    exit_month: the month of her exit, in which no event counts
    own_in_total, own_in_group: her weight in the dataset's total, and in a group
    added_in_total, added_in_group: that of the never-married women whom her all-women factor stands for
-#}
select
    {{ stored_keys.without("year") }},
    woman_id,
    stratum,
    cluster,
    {{ month_of("birth_date") }} as born,
    {{ month_of("exit_date") }} as exit_month,
    greatest(
        {%- if options.last_months %}
        exit_month - {{ options.last_months }},
        {%- endif %}
        case when entry_date > birth_date then {{ month_of("entry_date") }} + cast(entry_date % 100 > 1 as integer) end,
        born
    ) as first_month,
    coalesce(weight, 1) * {{ own_part("coalesce(exposure_factor, 1)") }} as own_in_total,
    coalesce(weight, 1) * {{ added_part("coalesce(exposure_factor, 1)") }} as added_in_total,
    coalesce(weight, 1) * {{ own_part("coalesce(group_factor, exposure_factor, 1)") }} as own_in_group,
    coalesce(weight, 1) * {{ added_part("coalesce(group_factor, exposure_factor, 1)") }} as added_in_group
from {{ records("women") }} as women
where
    exit_date >= greatest(birth_date, coalesce(entry_date, 0)) and exit_date <> {{ unknown_date }}
    and coalesce(weight, 1) > 0
