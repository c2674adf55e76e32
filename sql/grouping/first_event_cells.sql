{#- Women by their age group at exit and their completed years at each first event, after the options.

    The groups are five years wide, or else as wide as --age-width, or else the one group of --ages.

    Rows: event, age, event_age
    Columns:
    event: first_union, first_marriage or first_birth
    event_age: completed years at the event; NULL for women who have not had it
    youngest: the lowest age at exit in the group
    women: weighted women whose age at the event is known
-#}
{%- set first, last = fertile_from, options.ages[1] if options.ages else open_end %}
{%- set width = options.age_width or ("greatest(%s + 1 - %s, 1)" % (last, first) if options.ages else 5) %}
{%- set slot = age_slot("age") if options.age_width else "%s + (age - %s) // %s * %s" % (first, first, width, width) %}
with {{ pool(ref("first_events")) }},

in_groups as (
    select
        *,
        {{ slot }} as slot
    from rekeyed
    where age between {{ first }} and {{ last }}
),

counted as (
    select
        {{ keys }},
        event,
        slot,
        case when is_dated then event_age end as years,
        min(min(age)) over cohort as youngest,
        sum(women * cast(is_dated as integer)) as dated_women,
        coalesce(sum(unweighted_women) filter (where is_dated), 0) as interviewed,
        sum(sum(unweighted_women) filter (where not is_dated)) over cohort as undated,
        bool_and(is_loaded) as is_loaded,
        bool_or(bool_or(entered_late)) over cohort as entered_late,
        min(pool_doubts) as pool_doubts
    from in_groups
    group by {{ keys }}, event, slot, years
    window cohort as (partition by {{ keys }}, event, slot)
),

found as (
    select dataset, event, {{ merged("doubt") }} as doubts
    from {{ ref("record_doubts") }}
    cross join (values ('first_union'), ('first_marriage'), ('first_birth')) as kinds (event)
    where
        case
            when check_name = 'empty_unions' then event <> 'first_birth'
            when check_name in ({{ literals(union_doubts) }}) then event = 'first_marriage' and check_name in ('no_marriages', 'unions_as_marriages')
            else about = 'populations' or (about = 'births' and event = 'first_birth' and check_name <> 'birth_date_unknown')
        end
    group by dataset, event
)

select
    {{ keys }},
    event,
    greatest(slot, {{ first }}) as age,
    least(slot + {{ width }}, {{ last }} + 1) - age as age_width,
    years as event_age,
    youngest,
    dated_women as women,
    interviewed as unweighted_women,
    {% call sentences() %}
    case
        when not is_loaded then case when event = 'first_birth' then 'no children are loaded' else 'no unions are loaded' end
        else 'leaves out ' || {{ in_words("cast(undated as double)") }} || ' of the women, for whom its date is unknown'
    end,
    case when is_loaded and entered_late then {{ entered_late_doubt }} end,
    found.doubts,
    pool_doubts
    {% endcall %} as doubts
from counted
left join found using (dataset, event)
