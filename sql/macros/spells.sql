{#- Life tables from histories. A spell is one woman's wait for one event, in whole months on its own clock.

    She is at risk from the month `entered` through `last_month`. `ending` is 0 if she is censored then, and else 1 or 2
    for the outcome. A curve is the spells that make one table.
-#}

{#- Each process of event_table, with its outcomes 1 and 2 and whether its clock is her age. -#}
{% set processes = {
    "first_union": ("cohabitation", "marriage", true),
    "first_marriage": ("marriage", none, true),
    "first_birth": ("birth", none, true),
    "second_birth": ("birth", none, false),
    "first_cohabitation_end": ("marriage", "dissolution", false),
    "first_marriage_end": ("separation", "widowhood", false),
} %}

{#- Spells name a process by its place in that list. The table has rows from first_year to last_year. -#}
{% macro process(name) -%}
{{ (processes | list).index(name) }}
{%- endmacro %}

{% macro process_table() -%}
(
        values
        {%- for name, (first, second, by_age) in processes.items() %}
        ({{ loop.index0 }}, '{{ name }}', [{{ literals(["no_event", first, second] | select) }}], {{ "true, 10, 50" if by_age else "false, 1, 40" }}){{ "," if not loop.last }}
        {%- endfor %}
    ) as processes (place, process, outcomes, by_age, first_year, last_year)
{%- endmacro %}

{#- Whether a woman was born in the years that --cohorts asks for. -#}
{% set is_in_cohorts %}{% if options.cohorts %}born // 12 between {{ options.cohorts[0] }} and {{ options.cohorts[1] }}{% else %}true{% endif %}{% endset %}

{#- The last month of the wait for a birth at this parity. The first is month 0. -#}
{% set last_month_at_parity = "case when parity = 0 then 479 else 119 end" %}

{#- A curve has no figure once nobody has been at risk in more months than this. -#}
{% set longest_gap = 12 %}

{#- A member is one of the finest groups of women. Its spells count towards several keys. -#}
{% set member_keys = stored_keys.without("dataset", "year") %}

{#- The step `rekeyed`: each row of `members` under every key that it counts towards. -#}
{% macro with_their_keys(members) -%}
{%- set marked %}(select *{% for key in member_keys %}, {{ key }} as member_{{ key }}{% endfor %} from {{ members }}){% endset -%}
in_keys as (
    select
        *,
        {{ is_total() }} as is_total
    from {{ only_wanted(with_totals(marked)) }}
),

{{ pool("in_keys") }}
{%- endmacro %}

{% macro member_columns() -%}
{% for key in member_keys %}member_{{ key }}, {% endfor %}is_total
{%- endmacro %}

{#- `spells` under each key that their members have in `groups`, with their weight there. The two also share the column `shared`. -#}
{% macro keyed_spells(spells, groups, shared) -%}
(
        select
            {{ keys.of("groups") }},
            spells.* exclude ({{ stored_keys.without("year") }}),
            case when is_total then total_weight else group_weight end as weight
        from {{ spells }} as spells
        inner join {{ groups }} as groups
            on spells.dataset = groups.dataset and spells.{{ shared }} = groups.{{ shared }}
            {%- for key in member_keys %} and spells.{{ key }} = groups.member_{{ key }}{% endfor %}
        where followed is not null
    )
{%- endmacro %}

{#- Spells as changes in the number at risk, read from the last month back: each adds itself in its last month, and
    takes itself away again in the month before a late entry. So the work follows the spells, not their months. -#}
{% macro as_changes(spells) -%}
(
        select
            *,
            case when sign = 1 then last_month else entered - 1 end as month,
            case when sign = 1 then ending else 0 end as event
        from {{ spells }}
        cross join (values (1), (-1)) as signs (sign)
        where sign = 1 or entered > 0
    )
{%- endmacro %}

{#- Aggregates of those changes. -#}
{% macro weighted_changes() -%}
sum(sign * weight) as change,
        sum(case when event = 1 then weight else 0 end) as events_1,
        sum(case when event = 2 then weight else 0 end) as events_2
{%- endmacro %}

{#- The Aalen-Johansen estimator, on `cells` that have one row for each `curve` and month in which something changes.

    at_risk: in this month, and in each since the row before, which is that of the month `since`
    hazard_1, hazard_2: the share of those at risk who have that outcome
    staying: the share who have neither
    waiting: the chance of no event before this month, so that waiting * hazard is that of the outcome in it

    What rounding leaves of a sum of weights is nobody. `scale` is the size of that sum's terms.
-#}
{% macro aalen_johansen(cells, curve, unweighted=true, scale="abs(change)") -%}
(
        select
            *,
            coalesce(product(staying) over (partition by {{ curve }} order by month rows between unbounded preceding and 1 preceding), 1) as waiting
        from (
            select
                *,
                case when summed > residue then summed else 0 end as at_risk,
                coalesce(least(events_1, at_risk) / nullif(at_risk, 0), 0) as hazard_1,
                coalesce(least(events_2, at_risk) / nullif(at_risk, 0), 0) as hazard_2,
                case when at_risk > 0 and at_risk - events_1 - events_2 <= residue then 0 else 1 - hazard_1 - hazard_2 end as staying
            from (
                select
                    *,
                    {%- if unweighted %}
                    sum(unweighted_change) over later as unweighted_at_risk,
                    lead(month, 1, -1) over later as since,
                    {%- endif %}
                    sum(change) over later as summed,
                    1e-11 * sum({{ scale }}) over later as residue
                from {{ cells }}
                window later as (partition by {{ curve }} order by month desc rows unbounded preceding)
            )
        )
    )
{%- endmacro %}

{#- Aggregates over the months of a curve: what its figures rest on.

    unobserved: the months in which nobody is at risk though some have yet to have the event; on the clock of age, from 15
    is_emptied: whether women are at risk after a month in which all those at risk had the event
    effective_women: the least number at risk for each 1 of `waiting`. Without censoring or late entry, it is the sample's size.
-#}
{% macro risk_set_faults(by_age) -%}
{%- set watched_from = "case when %s then 180 else 0 end" % by_age -%}
cast(sum(case when at_risk = 0 and waiting > 0 then greatest(month - greatest(since, {{ watched_from }} - 1), 0) else 0 end) as integer) as unobserved,
        bool_or(at_risk > 0 and waiting = 0) as is_emptied,
        min(case when at_risk > 0 and (month >= {{ watched_from }} or staying < 1) then unweighted_at_risk / nullif(waiting, 0) end) as effective_women
{%- endmacro %}

{#- Why a curve with these faults has no figure, if so. -#}
{% macro risk_set_failure() -%}
case
            when is_emptied then 'in one month all the few women at risk had the event, though others are at risk later'
            when unobserved > {{ longest_gap }} then 'nobody is at risk in ' || unobserved || ' of the months'
        end
{%- endmacro %}

{#- What is to be said of a figure that stands. -#}
{% macro risk_set_remarks() -%}
case when unobserved > 0 then 'nobody is at risk in ' || unobserved || ' of the months, which count as having no events' end,
        case when effective_women < {{ thin_cases }} - 1e-6 then {{ few_at_risk() }} end
{%- endmacro %}

{% macro few_at_risk() -%}
'thin sample: in some months fewer than {{ thin_cases }} women are at risk'
{%- endmacro %}
