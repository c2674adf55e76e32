{#- All that a union table reads of published data, after the options. Each kind of event keeps its own age groups.

    It reads the stored rows alone, which spares it the groups of large histories.

    Rows: move, age
    Columns:
    move: first marriages, marital births, nonmarital births, or one of those of move_counts
    moves: how many there are
    people: woman-years
    at_risk: woman-years in the status that they happen in
-#}
-- noqa: disable=LT02
{%- set flags = "age, age_width, listed, given, open_first, open_last, from_rates, problem, marginal, left_out" %}
with every_move as (
    select
        {{ stored_keys }}, {{ flags }}, 'first marriages' as move, first_marriages as moves, people, never_married as at_risk,
        {% call sentences() %}
        doubts,
        case when unclassified_marriages > 0 then 'leaves out marriages of unknown previous status' end,
        case when unclassified_people > 0 then 'leaves out women of unknown status' end
        {% endcall %} as doubts
    from {{ stored("marriage_counts", "fertdb_steps") }}
    where sex = 'female' and unweighted_people is null
    union all
    select {{ stored_keys }}, {{ flags }}, move, moves, people, at_risk, doubts
    from {{ stored("move_counts", "fertdb_steps") }}
    where unweighted_people is null
    union all
    select
        {{ stored_keys }}, {{ flags }},
        unnest(['marital births', 'nonmarital births']),
        unnest([marital_births, nonmarital_births]),
        women,
        unnest([wives, other_women]),
        {% call sentences() %}
        doubts, case when not from_rates and {{ births_of_no_status }} > 1e-9 * births then 'leaves out births of unknown status' end
        {% endcall %}
    from {{ stored("fertility_counts", "fertdb_steps") }}
    where unweighted_women is null and dataset in (select dataset from fertdb_steps.marriage_counts where given)
),

published as (
    select *, {{ no_unweighted(["people", "at_risk"]) }} from every_move{{ " where false" if options.last_months }}
)

select * from ({{ regroup("published", ["moves"], ["people", "at_risk"], by=["move"], open_years=open_end) }})
