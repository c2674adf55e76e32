{#- Which keys the facts hold: members that count everyone once. facts.sql gives them their rows. -#}

{#- What stands for the part of a total that its regions or groups don't account for. -#}
{% set remainder = "'(remainder)'" %}

{#- The steps `held`, with a row for each key, and `overlapping`, with one for each two that count some of the same people.

    `breadth` has a bit for each dimension that is 'all'.
-#}
{% macro _overlapping_keys(by) -%}
{%- set dimensions = stored_keys.without("dataset", "year") | list -%}
{%- set yearly = stored_keys.without(*dimensions).plus(*by) -%}
{%- set whole = stored_keys.plus(*by) -%}
held as materialized (
    select
        {{ whole }},
        cast(row_number() over (order by {{ whole }}) as integer) as member,
        {% for key in dimensions %}cast({{ key }} = 'all' as integer) * {{ 2 ** loop.revindex0 }} + {% endfor %}0 as breadth,
        bool_or(given and not from_rates) as has_events,
        bool_or(problem is distinct from 'no_population' and not from_rates) as has_people,
        bool_or(from_rates) as has_rates
    from own_cells
    group by {{ whole }}
),

-- Two keys count some of the same people if they agree wherever neither is 'all'.
towards_others as (
    select
        *,
        {%- for key in dimensions %}
        case when other_breadth & {{ 2 ** loop.revindex0 }} = 0 then {{ key }} else 'all' end as shared_{{ key }}{{ "," if not loop.last }}
        {%- endfor %}
    from held
    inner join (select distinct dataset, breadth as other_breadth from held) using (dataset)
    where breadth <> other_breadth
),

overlapping as materialized (
    select
        one.member,
        other.member as other_member,
        other.breadth < one.breadth as other_is_finer,
        other.breadth & ~one.breadth = 0 as other_is_part,
        (one.has_events and other.has_events) or (one.has_people and other.has_people) as share_a_table,
        (other.has_events and not one.has_events) or (other.has_people and not one.has_people) as other_has_more,
        one.has_rates or other.has_rates as with_rates,
        one.has_events,
        other.has_events as other_has_events,
        other.has_people as other_has_people
    from towards_others as one
    inner join towards_others as other
        on {{ yearly.equal("one", "other") }} and one.breadth = other.other_breadth and one.other_breadth = other.breadth
        {%- for key in dimensions %} and one.shared_{{ key }} = other.shared_{{ key }}{% endfor %}
)
{%- endmacro %}

{#- The step `cells`, in which a total that has only events or only people takes the other from its parts, as with --pool.
    `lenders` pairs each such total with those parts.
-#}
{% macro _completed_cells(event_columns, people_columns, by, completes) -%}
{%- set whole = stored_keys.plus(*by) -%}
{%- set table = counts[event_columns[0]].table -%}
-- Each table has finest keys of its own.
outdone as (
    select
        member,
        bool_or(other_has_events) as events_outdone,
        bool_or(other_has_people) as people_outdone
    from overlapping
    where other_is_finer
    group by member
),

lenders as materialized (
    select overlapping.member, other_member as lender
    from overlapping
    left join outdone on other_member = outdone.member
    where
        {{ "true" if completes else "false" }}
        and overlapping.member not in (select member from overlapping where with_rates or (other_is_finer and share_a_table))
        and other_has_more
        and not coalesce(case when has_events then people_outdone else events_outdone end, false)
    qualify bool_and(other_is_part and other_has_events <> other_has_people) over (partition by overlapping.member)
),

lent_cells as (
    select *, age as slot_from, age + age_width as slot_end
    from (
        select member as taker, lender as member, count(*) over (partition by member) as keys_of_side from lenders
        union all
        select distinct member, member, 1 from lenders
    )
    inner join held using (member)
    inner join own_cells using ({{ whole }})
    where has_events <> has_people
),

{{ _slot_groups("lent_cells", "taker") }},

lent_groups as (
    select
        taker as member,
        group_start,
        max(age + age_width) - group_start as width,
        bool_or(has_events and listed) as any_listed,
        bool_or(has_events and given) as any_given,
        bool_or(has_people) as any_people,
        coalesce(sum(age_width) filter (where has_events) < max(keys_of_side) filter (where has_events) * width, false) as events_short,
        coalesce(sum(age_width) filter (where has_people and problem is null) = max(keys_of_side) filter (where has_people) * width, false)
        and not (events_short and width > 5) as is_reconciled,
        {{ merged("doubts") }} as own_doubts,
        {%- for column in event_columns %}
        {{ strict_sum("case when has_events then %s else 0 end" % column) }} as {{ column }},
        {%- endfor %}
        {%- for column in people_columns %}
        {{ strict_sum("case when has_people then %s else 0 end" % column) }} as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from lent_cells
    inner join groups using (taker, slot_from)
    group by taker, group_start
),

cells as materialized (
    select own_cells.*, member from own_cells inner join held using ({{ whole }}) anti join lenders using (member)
    union all by name
    select
        {{ whole }},
        member,
        group_start as age,
        width as age_width,
        any_listed as listed,
        any_given as given,
        false as from_rates,
        group_start + width <= 20 or group_start >= 45 as marginal,
        -- Groups that can't be reconciled have no people and no problem, so that no total passes over them.
        case when not any_people then 'no_population' end as problem,
        {% call sentences() %}
        'the {{ table }} or the population are added up from regions or groups that the other lacks',
        case when any_people and not is_reconciled then 'the age groups of the {{ table }} and the population can''t be reconciled' end,
        case when events_short and group_start < 50 and group_start + width > 15 then {{ absent_rows(table) }} end,
        own_doubts
        {% endcall %} as doubts,
        {%- for column in event_columns %}
        case when any_listed or marginal then {{ column }} end as {{ column }},
        {%- endfor %}
        {%- for column in people_columns %}
        case when is_reconciled then {{ column }} end as {{ column }}{{ "," if not loop.last }}
        {%- endfor %}
    from lent_groups
    inner join held using (member)
)
{%- endmacro %}

{#- The steps `members`, keys that count everyone once, and `shown_keys`, which adds those that only make a figure NULL.

    As with --pool, a row for 'all' gives way to its parts. It stays if they are of a breakdown that only one table has.
-#}
{% macro _fact_members(events, people, by) -%}
{%- set dimensions = stored_keys.without("dataset", "year") | list -%}
{%- set yearly = stored_keys.without(*dimensions).plus(*by) -%}
{%- set whole = stored_keys.plus(*by) -%}
completed as (
    select
        * replace (has_events or is_completed as has_events, has_people or is_completed as has_people),
        not is_completed and member in (select member from overlapping where other_has_more and not with_rates) as is_crossed
    from (select *, member in (select member from lenders) as is_completed from held)
),

ranked as materialized (
    select
        *,
        (
            max(2 * cast(has_events as integer) + cast(has_people as integer)) over (partition by {{ yearly.without("year") }}, breadth)
            + cast(is_completed as integer)
        ) * {{ 2 ** (dimensions | length) }} - breadth as precedence
    from completed
),

rivals as materialized (
    select
        {{ yearly.of("loser") }},
        {%- for key in dimensions %}
        loser.{{ key }} as loser_{{ key }},
        {%- endfor %}
        loser.member as loser,
        loser.breadth as loser_breadth,
        winner.member
    from overlapping
    inner join ranked as loser on overlapping.member = loser.member
    inner join ranked as winner on overlapping.other_member = winner.member
    where loser.precedence < winner.precedence
),

members as materialized (
    select *, bit_and(breadth) over (partition by dataset) as unbroken
    from ranked
    where member not in (select loser from rivals)
),

displaced as materialized (
    select *, breadth & ~loser_breadth = 0 as is_part from rivals inner join members using ({{ yearly }}, member)
),

-- Parts need not add up to a total if a member holds some of its people undivided.
divided as materialized (
    select * from displaced qualify bool_and(is_part) over (partition by loser)
),

-- A total beside the sum of its parts, at the ages at which none of them is missing or withheld.
totals_and_parts as (
    select
        loser,
        {%- for count, ages in [(events, "listed"), (people, "not marginal")] %}
        {{ strict_sum("case when %s then sign * %s else 0 end" % (ages, count)) }} as excess_{{ count }},
        sum(case when {{ ages }} and sign = 1 then {{ count }} end) as total_{{ count }}{{ "," if not loop.last }}
        {%- endfor %}
    from (
        select loser, member, -1 as sign from divided
        union all
        select distinct loser, loser, 1 from divided
    )
    inner join cells using (member)
    group by loser, age, age_width
),

unlike_totals as (
    select loser
    from totals_and_parts
    group by loser
    having
        {%- for count in [events, people] %}
        {{ "or " if not loop.first }}abs(sum(excess_{{ count }})) > 0.001 * nullif(sum(total_{{ count }}), 0)
        {%- endfor %}
),

sizes as (
    select
        member,
        unnest(['events', 'people']) as side,
        unnest([
            {{ strict_sum("case when listed then %s else 0 end" % events) }},
            {{ strict_sum("case when not marginal then %s else 0 end" % people) }}
        ]) as size
    from cells
    where member in (select member from overlapping)
    group by member
),

-- A total that stays, beside the parts that --pool would take in its place from one table.
parts_left_out as (
    {%- for side in ["events", "people"] %}
    {%- if not loop.first %}
    union all
    {%- endif %}
    select overlapping.member, other_member, abs(sum(part.size) over (partition by overlapping.member) - own.size) > 0.001 * own.size as is_unlike
    from overlapping
    inner join members on overlapping.member = members.member
    left join outdone on other_member = outdone.member
    inner join sizes as own on overlapping.member = own.member and own.side = '{{ side }}'
    inner join sizes as part on other_member = part.member and part.side = '{{ side }}'
    where other_is_finer and other_has_{{ side }} and not is_completed and not coalesce({{ side }}_outdone, false)
    qualify bool_and(other_is_part and part.size is not null) over (partition by overlapping.member)
    {%- endfor %}
),

-- Whoever picks no part means the total, which these parts can't give.
remainders as (
    select
        {{ yearly }},
        {%- for key in dimensions %}
        case when loser_{{ key }} = 'all' and bool_or({{ key }} <> 'all') then {{ remainder }} else loser_{{ key }} end as {{ key }},
        {%- endfor %}
        loser as member,
        'the regions or groups do not add up to the row for all: pick them by name' as key_doubts
    from divided
    semi join unlike_totals using (loser)
    group by {{ yearly }}, loser{% for key in dimensions %}, loser_{{ key }}{% endfor %}
    union all
    select
        {{ yearly.of("total") }},
        {%- for key in dimensions %}
        case when bool_or(part.{{ key }} <> total.{{ key }}) then {{ remainder }} else total.{{ key }} end,
        {%- endfor %}
        min(part.member),
        'regions or groups that only one table has do not add up to the row for all: pick that row by name'
    from parts_left_out
    inner join held as total on parts_left_out.member = total.member
    inner join held as part on other_member = part.member
    where is_unlike
    group by {{ whole.of("total") }}
),

-- Whoever picks a group means that of every member, also of one that holds it undivided.
undivided as (
    select distinct
        {{ yearly }},
        {%- for key in dimensions %}
        case when {{ key }} = 'all' and unbroken & {{ 2 ** loop.revindex0 }} = 0 then loser_{{ key }} else {{ key }} end as {{ key }},
        {%- endfor %}
        member,
        'this group has no counts of its own here: they are in the row for all' as key_doubts
    from displaced
    where breadth & ~loser_breadth & ~unbroken <> 0
),

-- A key may give way to a total that gives way in turn to other parts, so that no member holds its people.
stranded as (
    select {{ whole }}, member, 'the counts of this region or group fit no others here, and are left out' as key_doubts
    from held
    where member in (select loser from rivals) and member not in (select loser from displaced)
),

shown_keys as (
    select {{ whole }}, member, has_events, is_crossed, true as is_member from members
    union all by name
    select *, false as is_member
    from (select * from remainders union all select * from undivided union all by name select * from stranded)
    anti join members using ({{ whole }})
)
{%- endmacro %}
