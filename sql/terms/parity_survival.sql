{#- The period fertility table at every age and parity.

    With m the rate and q the probability of the next birth, the women l of a parity have l q births. Those who enter it
    in the year of age live half a year there, and so have m / 2 each. The open parity loses no women.

    Rows: parity, age
    Columns:
    rate: births per woman-year at the parity
    probability: chance that a woman of the parity has her next birth within the year of age
    survivors: share of the table's women at the parity at the start of the year of age
    table_births: births to the table's women of the parity
-#}
with recursive {{ all_ages(
    ref("parity_cells"),
    ["births", "order_births", "women", "unweighted_women", "parity_women", "unweighted_parity_women"],
    shares=["from_opening", "is_too_few", "is_impossible"],
    by=["parity"]
) }},

rates as (
    select
        *,
        case when not is_too_few then order_births / parity_women end as quotient,
        case when from_opening then least(quotient, 1) / (1 - least(quotient, 1) / 2) + 0 * quotient else quotient end as rate,
        case
            when left_out or (marginal and women = 0) then 0
            when women = 0 or is_impossible then null
            when is_too_few then 0 * order_births
            when rate > 2 then 2
            else rate
        end as m,
        m / (1 + m / 2) as q,
        dense_rank() over (partition by {{ keys }} order by age) as step
    from all_ages
),

steps as (
    select
        {{ keys }},
        step,
        list(case when parity like '%+' and not coalesce(from_opening, false) then m else q end order by parity) as of_present,
        list(case when from_opening then 0 else m / 2 end order by parity) as of_entering
    from rates
    group by {{ keys }}, step
),

walk as (
    select
        {{ keys }},
        step - 1 as step,
        list_transform(of_present, lambda _, i: cast(i = 1 as double)) as l,
        list_transform(of_present, lambda _: cast(0 as double)) as b
    from steps
    where step = 1
    union all
    select
        {{ keys }},
        step,
        l,
        list_transform(l, lambda own, i: own * of_present[i] + case when i > 1 then l[i - 1] * of_present[i - 1] * of_entering[i] else 0 end)
    from (
        select
            steps.*,
            list_transform(walk.l, lambda own, i: own + case when i > 1 then b[i - 1] else 0 end - case when i < len(b) then b[i] else 0 end) as l
        from walk
        inner join steps on {{ keys.equal("walk", "steps") }} and walk.step + 1 = steps.step
    )
)

select
    rates.*,
    case when rate is not null then q end as probability,
    -- Rounding may leave a trace below 0 where every woman goes on.
    abs(l[{{ as_number("parity") }} + 1]) as survivors,
    b[{{ as_number("parity") }} + 1] as table_births
from rates
inner join walk using ({{ keys }}, step)
