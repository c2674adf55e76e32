{#- The rates of a union table at every age from 15 to 49: between four states for histories, and by law for published data.

    Under 20 and over 44, nobody moves or gives birth at an age that has no data. legal_rates describes the columns.
-#}
-- noqa: disable=LT02
{%- set unweighted = ["unweighted_never_women", "unweighted_cohabiting_women", "unweighted_married_women", "unweighted_after_women"] %}
with {{ single_ages(ref("union_cells"), union_events + union_people + ["early_unions"] + unweighted) }},

judged as (
    select
        *,
        coalesce(
            case when not has_records then {{ on_spark }} end,
            case when people = 0 and not marginal then 'no women of known status are observed at some ages' end,
            {{ move_fault("people", "'moves'") }}
        ) as fault
    from single_ages
    inner join fertdb_store.record_sets using (dataset)
),

recorded as (
    select
        {{ keys }},
        age,
        false as by_law,
        listed as is_observed,
        {%- for state, moves in table_moves.items() %}
        {%- for move in moves %}
        case when fault is not null then null when left_out then 0 else {{ move_rate(move, state ~ "_women", moves | join(" + ")) }} end as {{ move }},
        {%- endfor %}
        {%- endfor %}
        fault,
        [
            {%- for state in table_states %}
            {{ counted_rate(state ~ "_births", state ~ "_women") }}{{ "," if not loop.last }}
            {%- endfor %}
        ] as fertilities,
        [
            {%- for state in table_states %}
            case when {{ state }}_births is null then 'births are missing' else 'no women are observed in a state at some ages' end{{ "," if not loop.last }}
            {%- endfor %}
        ] as birth_faults,
        {% call sentences() %}
        doubts,
        case when early_unions > 0 then 'everyone starts at 15 never in a union, though some women had one earlier' end,
        case when unclassified_people > 0 then 'leaves out women of unknown status' end,
        case
            when fault is not null then null
            when left_out then 'nobody moves or gives birth at ages with no data'
            when {% for state, moves in table_moves.items() %}{{ " or " if not loop.first }}{{ settled("%s - 2 * %s_women" % (moves | join(" + "), state)) }} > 0{% endfor %}
                then 'a state is left so fast at some ages that everyone in it is taken to leave'
        end,
        case
            when fault is null and not marginal and 0 in ({% for state in table_states %}{{ state }}_women{{ ", " if not loop.last }}{% endfor %})
                then 'nobody leaves a state at the ages at which no women are observed in it'
        end,
        case
            when fault is null and (
                {%- for state, moves in table_moves.items() %}
                {{ "or " if not loop.first }}(
                    {{ state }}_women > 0 and unweighted_{{ state }}_women < {{ thin_years / 5 }} - 1e-8
                    and (not marginal or {{ moves | join(" + ") }} > 0 or {{ state }}_births > 0)
                )
                {%- endfor %}
            ) then 'thin sample: some states have fewer than {{ thin_years // 5 }} woman-years at some ages'
        end
        {% endcall %} as doubts
    from judged
),

every_source as (
    select * from recorded
    union all by name
    select * from {{ ref("legal_rates") }}
)

select
    *
    {%- if options.ages %} replace (
        {% call sentences() %}doubts, case when {{ fertile_from }} > 15 then 'everyone starts at ' || {{ fertile_from }} || ' in the first state' end{% endcall %} as doubts
    )
    {%- endif %}
from every_source
