{#- The rates of a union table from published data, at every age from 15 to 49. The columns are also those of union_rates.

    Columns:
    by_law: whether the states are never married, married and previously married
    is_observed: whether the data have this age
    never_to_cohabiting: first unions that begin unmarried, per woman who has had none
    never_to_married: first unions that begin as marriages, or by law first marriages
    cohabiting_to_married: marriages per cohabiting woman
    cohabiting_to_after: separations per cohabiting woman
    married_to_cohabiting: ends of marriages on the day that a cohabitation begins, per wife
    married_to_after: other ends of marriages, or by law divorces
    after_to_cohabiting: later unions that begin unmarried, per woman whose union has ended
    after_to_married: later unions that begin as marriages, or by law remarriages
    fault: why these rates are NULL
    fertilities: births per woman in each of the four states
    birth_faults: why each of those is NULL
-#}
{%- set unmarried = ["births to the never married", "births to the previously married"] %}
with {{ move_rates(ref("legal_cells")) }},

by_age as (
    select
        {{ keys }},
        age,
        bool_or(listed) as is_observed,
        {{ rate_of("first marriages") }} as first_marriage_rate,
        {{ fault_of("first marriages") }} as first_marriage_fault,
        {{ rate_of("divorces") }} as divorce_rate,
        {{ rate_of("remarriages") }} as remarriage_rate,
        coalesce({{ fault_of("divorces") }}, {{ fault_of("remarriages") }}) as divorce_fault,
        {{ rate_of("marital births") }} as marital_rate,
        {{ fault_of("marital births") }} as marital_fault,
        {{ rate_of("nonmarital births") }} as nonmarital_rate,
        {{ fault_of("nonmarital births") }} as nonmarital_fault,
        {{ rate_of(unmarried[0]) }} as never_married_rate,
        {{ rate_of(unmarried[1]) }} as previously_married_rate,
        string_agg(doubts, '; ') filter (where move not in ({{ literals(unmarried) }})) as doubts
    from move_rates
    group by {{ keys }}, age
    having not bool_and(is_birth)
),

in_dataset as (
    select
        *,
        {{ has_divorces }} as has_divorces,
        never_married_rate + previously_married_rate is not null as is_fine
    from by_age
)

select
    {{ keys }},
    age,
    true as by_law,
    is_observed,
    {%- set rates = {
        "never_to_married": "first_marriage_rate",
        "married_to_after": "case when has_divorces then divorce_rate else 0 end",
        "after_to_married": "case when has_divorces then remarriage_rate else 0 end",
    } %}
    {%- for move in union_moves %}
    cast({{ rates.get(move, 0) }} as double) as {{ move }},
    {%- endfor %}
    coalesce(first_marriage_fault, case when has_divorces then divorce_fault end) as fault,
    case
        when is_fine then [never_married_rate, 0, marital_rate, previously_married_rate]
        else [nonmarital_rate, 0, marital_rate, nonmarital_rate]
    end as fertilities,
    [nonmarital_fault, null, marital_fault, nonmarital_fault] as birth_faults,
    {% call sentences() %}
    doubts,
    case when has_divorces then 'nobody in the table is widowed' else 'no divorces of wives are loaded, so no marriage ends' end,
    case when nonmarital_rate > 0 and not is_fine then 'the never married and the previously married have children at one rate, that of all unmarried women' end
    {% endcall %} as doubts
from in_dataset
