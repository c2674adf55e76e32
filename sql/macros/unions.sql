{#- The four states of a union table, and the moves between them. By law the second is empty, and the last is previously married. -#}
{% set table_states = ["never", "cohabiting", "married", "after"] %}
{% set table_moves = {
    "never": ["never_to_cohabiting", "never_to_married"],
    "cohabiting": ["cohabiting_to_married", "cohabiting_to_after"],
    "married": ["married_to_cohabiting", "married_to_after"],
    "after": ["after_to_cohabiting", "after_to_married"],
} %}
{% set union_moves = table_moves.values() | sum(start=[]) %}
{% set union_events = ["moves"] + union_moves + ["never_births", "cohabiting_births", "married_births", "after_births"] %}
{% set union_people = ["people", "unclassified_people", "never_women", "cohabiting_women", "married_women", "after_women"] %}

{#- The name of the state in `place`, from 1 to 4. -#}
{% macro state_name(place) -%}
case when by_law then ['never_married', null, 'married', 'previously_married'] else ['never_in_union', 'cohabiting', 'married', 'after_union'] end[{{ place }}]
{%- endmacro %}

{#- The rate of a move. The rates out of a state are scaled down to a sum of 2, at which everyone leaves within the year.
    Above that the linear form would give a negative share. -#}
{% macro move_rate(moves, at_risk, exits=none) -%}
case when {{ moves }} = 0 then 0 else {{ moves }} / greatest({{ at_risk }}, ({{ exits or moves }}) / 2) end
{%- endmacro %}

{#- The multistate table: l(x+1) = l(x)(I + M/2)(I - M/2)⁻¹, which is l(x)(2N - I) with N = (I - M/2)⁻¹.

    `rates` has a row for each key and single age, with a column for each move. A NULL rate, of which `fault` gives the reason,
    makes all later shares NULL. The result has one row for each key: its first_age, its first_fault, and in `shares` the
    four states at that age, then at the next, and so on; or with `only_last_age` those at the end.
    `married_at_start` is an aggregate. All others start in the first state. `also` is a further column of aggregates.
-#}
{% macro multistate(rates, by=[], married_at_start="0", also=none, only_last_age=false) -%}
{%- set entered = table_states[1:] -%}
(
    with halves as (
        select
            *,
            {%- for state, moves in table_moves.items() %}
            1 + ({{ moves | join(" + ") }}) / 2 as {{ state }}_diagonal{{ "," if not loop.last }}
            {%- endfor %}
        from {{ rates }}
    ),

    -- Nobody returns to the first state, so N follows from the cofactors of the other three. Each of its rows sums to 1.
    inverse as (
        select
            *,
            {%- for one in entered %}
            {%- set two, three = entered | reject("equalto", one) %}
            {{ two }}_diagonal * {{ three }}_diagonal - {{ two }}_to_{{ three }} * {{ three }}_to_{{ two }} / 4 as {{ one }}_{{ one }},
            {%- for to, by_way_of in [(two, three), (three, two)] %}
            {{ one }}_to_{{ to }} * {{ by_way_of }}_diagonal / 2 + {{ one }}_to_{{ by_way_of }} * {{ by_way_of }}_to_{{ to }} / 4 as {{ one }}_{{ to }},
            {%- endfor %}
            {%- endfor %}
            after_cohabiting + after_married + after_after as determinant
        from halves
    ),

    -- The chances of going from each state to each of the last three, that of staying in the first, and the age.
    -- abs mends a 0 that rounding has put below itself.
    chances as (
        select
            *,
            [
                {%- for to in entered %}
                (never_to_cohabiting * cohabiting_{{ to }}
                + never_to_married * married_{{ to }}) / (never_diagonal * determinant),
                {%- for one in entered %}
                {{ "abs(2 * %s_%s / determinant - 1)" % (one, to) if one == to else "2 * %s_%s / determinant" % (one, to) }},
                {%- endfor %}
                {%- endfor %}
                abs(2 / never_diagonal - 1),
                age
            ] as chance
        from inverse
    )

    select
        {{ keys.plus(*by) }},
        min(age) as first_age,
        arg_min(fault, age) as first_fault,
        {%- if also %}
        {{ also }},
        {%- endif %}
        list_reduce(
            [[1 - ({{ married_at_start }}), 0, {{ married_at_start }}, 0]]
            || list_select(list(chance), list_grade_up(list_transform(list(chance), lambda one_age: one_age[14]))),
            lambda so_far, next_age: {{ "so_far || " if not only_last_age }}[
                so_far[-4] * next_age[13]
                {%- for to in range(3) %},
                {% for one in range(4) %}so_far[{{ one - 4 }}] * next_age[{{ 4 * to + one + 1 }}]{{ " + " if not loop.last }}{% endfor %}
                {%- endfor %}
            ]
        ) as shares
    from chances
    group by {{ keys.plus(*by) }}
)
{%- endmacro %}

{#- A result of `multistate` with a row for each age: the four states' shares at its start, and the years lived in them. -#}
{% macro at_each_age(tables) -%}
(
    select
        * exclude (first_age, shares, place),
        cast(first_age + place // 4 as integer) as age,
        shares[place + 1:place + 4] as shares_at_age,
        [{% for state in range(1, 5) %}(shares[place + {{ state }}] + shares[place + {{ state + 4 }}]) / 2{{ ", " if not loop.last }}{% endfor %}] as years_at_age
    from (select *, unnest(range(0, len(shares) - 4, 4)) as place from {{ tables }})
)
{%- endmacro %}

{#- The step `in_states`: the result of `multistate` on the step union_rates, for each age and state, with its births. -#}
{% macro in_states(tables, rates) -%}
in_states as (
    select
        {{ keys }},
        age,
        place,
        is_observed,
        first_fault as fault,
        {{ state_name("place") }} as state,
        case when years is not null then share end as share,
        years,
        case when years = 0 then 0 else years * fertility end as births,
        case when years is not null and years > 0 and fertility is null then birth_fault end as birth_fault
    from (
        select
            {{ keys }}, age, by_law, is_observed, first_fault,
            unnest([1, 2, 3, 4]) as place,
            unnest(shares_at_age) as share,
            unnest(years_at_age) as years,
            unnest(fertilities) as fertility,
            unnest(birth_faults) as birth_fault
        from {{ at_each_age(tables) }}
        inner join {{ rates }} using ({{ keys }}, age)
    )
    where not (by_law and place = 2)
)
{%- endmacro %}

{#- Why a cell gives no rate of its `moves`, in the words of the shared step. `noun` says what they are. -#}
{% macro move_fault(people, noun) -%}
replace(substr({{ fault({"mode": "total", "counts": ["moves", people], "plain": [], "rates": [], "ages": (0, 124), "where": "", "counts_only": false}) }}, 3), 'events', {{ noun }})
{%- endmacro %}

{#- The step `move_rates`: each move's rate at every age from 15 to 49, from cells with `moves` and the women `at_risk`.

    Under 20 and over 44, divorces and remarriages are too few to withdraw a table for: offices round their women to 0.
-#}
{% macro move_rates(cells) -%}
{{ single_ages(
    "(select *, listed and age <= 20 and age + age_width >= 45 as has_no_ages from %s)" % cells, ["moves", "people", "at_risk"], ["has_no_ages"], ["move"]
) }},

judged_moves as (
    select
        *,
        contains(move, 'births') as is_birth,
        coalesce({{ move_fault("at_risk", "move") }}, case
            when has_no_ages then 'the ' || move || ' are not broken down by age'
            when left_out or at_risk > 0 then null
            when moves > 0 and not (marginal and move in ('divorces', 'remarriages')) then 'there are ' || move || ' but no women at risk at some ages'
            when is_birth and not marginal then 'there are no women at risk of ' || move || ' at some ages'
        end) as fault
    from single_ages
),

move_rates as (
    select
        {{ keys }},
        move,
        age,
        is_birth,
        listed,
        moves,
        at_risk,
        fault,
        case
            when fault is not null then null
            when left_out or moves = 0 then 0
            when is_birth then moves / at_risk
            else {{ move_rate("moves", "at_risk") }}
        end as rate,
        {% call sentences() %}
        replace(doubts, 'rows of events', 'rows of ' || move),
        case
            when fault is not null then null
            when left_out and age = 15 then 'rates with no data at age 15 count as 0'
            when left_out then format('{} with no data at ages {} count as 0', move, case when age < 20 then 'under 20' else 'over 44' end)
            when {{ settled("moves - at_risk") }} > 0 then 'there are more ' || move || ' than women at risk at some ages'
            when at_risk = 0 and not marginal then 'there are no women at risk of ' || move || ' at some ages, where the rate counts as 0'
        end
        {% endcall %} as doubts
    from judged_moves
)
{%- endmacro %}

{#- Aggregates over `move_rates` at one age: a move's rate, and why it has none. -#}
{% macro rate_of(move) -%}
min(rate) filter (where move = '{{ move }}')
{%- endmacro %}

{% macro fault_of(move) -%}
case when {{ rate_of(move) }} is null then coalesce(min(fault) filter (where move = '{{ move }}'), 'no {{ move }} are loaded') end
{%- endmacro %}

{#- Whether a row's dataset has a table of women's divorces. -#}
{% set has_divorces = "dataset in (select dataset from fertdb_store.divorces where sex = 'female')" %}

{% set on_spark = "'the ends of unions need individual records, which a load with Spark does not keep'" %}
