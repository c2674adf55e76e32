{#- The moves that the women of regular histories make between the states of a union table, before age 50.

    A union that starts on the day that the last one ends is one move, or none if the state stays the same.
    The rows are those of each woman's own region and groups, or in a large dataset of her member, and have no totals.
    The steps that read this one come after it in the alphabet, and so are stored after it.

    Stored: yes
    Columns:
    member: the finest group of a large dataset, whose region and groups are then all; NULL in others
    move: a move between two states, such as never_to_married; or by law divorces, for any end of a marriage, or remarriages
    moves: weighted moves
-#}
{%- set group = stored_keys.without("dataset", "year") %}
with unions as (
    select
        *,
        case when marriage_date = start_date then 'married' else 'cohabiting' end as first_state,
        -- A marriage that ends on its own day is no state.
        case when marriage_date < coalesce(end_date, {{ unknown_date }}) then 'married' else 'cohabiting' end as last_state,
        marriage_date is not null as has_marriage
    from {{ ref("lives") }}
    where start_date is not null
),

in_order as (
    select
        *,
        case
            when union_order = 1 then 'never'
            when lag(end_date) over woman = start_date then lag(last_state) over woman
            else 'after'
        end as earlier_state,
        lag(end_date) over woman = marriage_date and lag(has_marriage) over woman as was_married,
        lead(marriage_date) over woman = end_date as stays_married
    from unions
    window woman as (partition by dataset, woman_id order by union_order)
    qualify count(problem) over (woman rows between unbounded preceding and unbounded following) = 0
),

dated as (
    select
        dataset, {{ "null" if options.last_months else "member" }} as member, birth_date, observed_from, observed_to, weight,
        {%- for key in group %}
        {{ key if options.last_months else "case when member is null then %s else 'all' end" % key }} as {{ key }},
        {%- endfor %}
        unnest([
            case when earlier_state <> first_state then earlier_state || '_to_' || first_state end,
            case when first_state <> last_state then 'cohabiting_to_married' end,
            case when next_start is distinct from end_date then last_state || '_to_after' end,
            case when marriages > 1 and was_married is not true then 'remarriages' end,
            case when has_marriage and stays_married is not true then 'divorces' end
        ]) as move,
        unnest([start_date, marriage_date, end_date, marriage_date, end_date]) as move_date
    from in_order
    left join {{ records("members") }} using (dataset, {{ group }})
)

select
    dataset,
    {{ group }},
    cast(member as integer) as member,
    move_date // 10000 as year,
    {{ years_between("birth_date", "move_date") }} as age,
    move,
    sum(weight) as moves
from dated
where move is not null and move_date >= observed_from and move_date < least(observed_to, {{ birthday(50) }}) and weight > 0
group by all
