{#- Published remarriages and the women at risk of them side by side, in the datasets that have divorces.

    Those of the divorced are taken where both tables tell them from the widowed, and otherwise those of both.
-#}
with statuses as (
    select
        {{ stored_keys }},
        coalesce(bool_or(is_event and status in ('divorced', 'widowed', 'previously_married', 'ever_married')), false) as has_remarriages,
        bool_or(is_event and status = 'divorced') and not bool_or(status in ('previously_married', 'ever_married')) as divorced_apart
    from (
        select {{ stored_keys }}, sex, true as is_event, previous_status as status from {{ stored("marriages") }}
        union all
        select {{ stored_keys }}, sex, false, marital_status from {{ ref("person_years") }}
    )
    where sex = 'female' and {{ has_divorces }}
    group by {{ stored_keys }}
),

events as not materialized (
    select
        {{ stored_keys }},
        sex,
        age_from,
        age_end,
        {{ breakdown(["previous_status"], spread=true) }},
        case
            when divorced_apart and previous_status = 'widowed' then 0
            when previous_status = 'ever_married' then marriages
            else {{ previously_married("marriages", "previous_status") }}
        end as moves
    from {{ ref("spread_marriages") }}
    inner join statuses using ({{ stored_keys }})
    where sex = 'female'
),

women as not materialized (
    select {{ women_in_status("case when divorced_apart and marital_status = 'widowed' then 0 else %s end" % previously_married("population")) }}
    from {{ ref("person_years") }}
    inner join statuses using ({{ stored_keys }})
    where sex = 'female'
),

cells as (
    with {{ meet("marriages", "events", ["moves"], "women", ["people", "at_risk"], by=["sex"], open_years=open_end) }}
)

select
    cells.* replace (
        {% call sentences() %}
        doubts,
        case
            when not given or moves is null then null
            when not has_remarriages then 'where no remarriages are given, they count as 0'
            when not divorced_apart then 'the divorced remarry at the rate of the divorced and the widowed together'
        end
        {% endcall %} as doubts
    )
from cells
inner join statuses using ({{ stored_keys }})
