{#- Moves, births and women from histories, by the state of a union table and by law. Women whose unions are not known are left out.

    Columns:
    early_unions: in the cell of age 15, the first unions at younger ages
-#}
-- noqa: disable=LT02
{%- set states = {
    "never": status("never_in_union"),
    "cohabiting": status("cohabiting"),
    "married": status("married_direct") ~ ", " ~ status("married_after_cohabitation"),
    "after": status("after_union"),
} %}
{%- set known = "status <> " ~ status("unknown") %}
{%- set people = {"people": known, "unclassified_people": "not " ~ known} %}
{%- for state, statuses in states.items() %}{% set _ = people.update({state ~ "_women": "status in (%s)" % statuses}) %}{% endfor %}
{%- set _ = people.update({"previously_married": "ever_married and status in (%s, %s)" % (states.cohabiting, states.after)}) %}
{%- set moves = union_moves + ["divorces", "remarriages"] %}
with moved as (
    {%- if "members" in kinds %}
    select * from fertdb_steps.history_moves where {{ pooled_years }} and member in (select member from {{ memberships() }})
    {%- else %}
    {%- set source = ref("history_moves") if options.last_months else only_datasets("fertdb_steps.history_moves") %}
    select * from {{ only_wanted(with_totals("(select %s, age, move, sum(moves) as moves from %s group by all)" % (stored_keys, source))) }}
    {%- endif %}
),

both_sides as (
    {%- if "members" in kinds %}
    select {{ recorded_keys }}, age, status, ever_married, person_years, unweighted_years, births, null as move, 0 as moves
    from {{ ref("history_ages") }}
    where {{ at_fertile_age }}
    {%- else %}
    select
        {{ stored_keys }}, age, status, ever_married,
        sum(person_years) as person_years, sum(unweighted_years) as unweighted_years, {{ strict_sum("births") }} as births, null as move, 0 as moves
    from {{ ref("history_ages") }}
    where {{ at_fertile_age }}
    group by {{ stored_keys }}, age, status, ever_married
    {%- endif %}
    union all
    select {{ recorded_keys }}, greatest(age, 15), null, null, 0, 0, 0, case when age >= 15 then move else 'early_unions' end, moves
    from moved
    where age >= 15 or starts_with(move, 'never')
),

by_state as (
    select
        {{ recorded_keys }},
        'female' as sex,
        age,
        -- Only the years in which women are observed get cells, as for births and first marriages.
        move is not null as is_outer,
        case when contains(move, '_to_') then moves else 0 end as moves,
        {%- for move in moves + ["early_unions"] %}
        case when move = '{{ move }}' then moves else 0 end as {{ move }},
        {%- endfor %}
        {%- for state, statuses in states.items() %}
        case when status in ({{ statuses }}) then births else 0 end as {{ state }}_births,
        {%- endfor %}
        {%- for name, condition in people.items() %}
        case when {{ condition }} then person_years else 0 end as {{ name }},
        case when {{ condition }} then unweighted_years else 0 end as unweighted_{{ name }}{{ "," if not loop.last }}
        {%- endfor %}
    from both_sides
),

{{ record_cells("by_state", union_events + ["divorces", "remarriages", "early_unions"], people | list, by=["sex"]) }}
