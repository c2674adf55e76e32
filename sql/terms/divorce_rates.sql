{#- The rates of divorce and remarriage at every age from 15 to 49, for the datasets of histories and those that have divorces.

    At an age that histories do not observe the rates are 0. What that does to a figure, and what else is in doubt about
    histories, is for their first marriages and births to say.

    Rows: age
    Columns:
    divorce_rate: divorces per wife; of histories, all ends of marriages
    remarriage_rate: marriages per previously married woman
    fault: why one of them is NULL
-#}
with {{ move_rates(ref("divorce_cells")) }},

of_any_source as (
    select
        {{ keys }},
        age,
        move,
        case when has_records is null then fault when not has_records then {{ on_spark }} end as fault,
        case when has_records is null then rate when has_records then coalesce({{ move_rate("moves", "at_risk") }}, 0) end as rate,
        case when has_records is null then doubts end as doubts
    from move_rates
    left join fertdb_store.record_sets using (dataset)
)

select
    {{ keys }},
    age,
    {{ rate_of("divorces") }} as divorce_rate,
    {{ rate_of("remarriages") }} as remarriage_rate,
    coalesce({{ fault_of("divorces") }}, {{ fault_of("remarriages") }}) as fault,
    string_agg(doubts, '; ') as doubts
from of_any_source
group by {{ keys }}, age
