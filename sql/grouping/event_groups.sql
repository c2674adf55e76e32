{#- The finest groups of women under each key of event_table, and what their records can show of each process.

    Rows: process
    Columns:
    process: as in event_table
    place: its number in the spells
    is_total: whether the key is the total of its dataset
    followed: the women of the group; NULL if the records can't show the process
    untold: an outcome that the records can't show, though they show the other
-#}
{%- set of_births = ["first_birth", "second_birth"] %}
{%- set of_ends = ["first_cohabitation_end", "first_marriage_end"] %}
{%- set of_unions = ["first_union", "first_marriage"] + of_ends %}
{#- For a finding: the processes that it leaves without a meaning, those that it only bears on, and the outcome of first_union that it hides. #}
{%- set effects = {
    "no_children": (of_births, [], none),
    "no_unions": (of_unions, [], none),
    "empty_unions": (of_unions, [], none),
    "no_marriages": (["first_marriage"] + of_ends, ["first_union"], "marriage"),
    "unions_as_marriages": (["first_cohabitation_end"], ["first_union", "first_marriage"], "cohabitation"),
    "no_union_ends": (of_ends, [], none),
    "first_unions_only": (of_ends, [], none),
} %}
with finest as (
    select
        {{ stored_keys.without("year") }},
        max(max(exit_month)) over (partition by dataset) // 12 as year,
        count(case when {{ is_in_cohorts }} then 1 end) as women,
        bool_or(first_month > born + 181) as entered_late
    from {{ ref("followed_women") }} as followed
    group by {{ stored_keys.without("year") }}
),

{{ with_their_keys("finest") }},

findings as (
    select dataset, check_name, about, doubt from {{ ref("record_doubts") }} as doubts
    union all
    select dataset, 'no_unions', null, 'no unions are loaded' from fertdb_store.record_sets where not has_unions
),

found as (
    select
        dataset,
        process,
        bool_or(list_contains(lost, process)) as is_lost,
        min(case when process = 'first_union' then hidden end) as untold,
        {{ merged("doubt") }} as doubts
    from findings
    cross join {{ process_table() }}
    left join (
        values
        {%- for name, (lost, touched, hidden) in effects.items() %}
        ('{{ name }}', [{{ literals(lost) }}], [{{ literals(lost + touched) }}], {{ literal(hidden) }}){{ "," if not loop.last }}
        {%- endfor %}
    ) as effects (check_name, lost, concerned, hidden) using (check_name)
    where
        list_contains(concerned, process)
        or (concerned is null and about = 'populations')
        or (concerned is null and about = 'births' and process in ({{ literals(of_births) }}) and check_name <> 'birth_date_unknown')
    group by dataset, process
)

select
    {{ keys }},
    {{ member_columns() }},
    process,
    place,
    case when is_lost is not true then women end as followed,
    untold,
    {% call sentences() %}
    found.doubts,
    case when entered_late then {{ entered_late_doubt }} end,
    pool_doubts
    {% endcall %} as doubts
from rekeyed
cross join {{ process_table() }}
left join found using (dataset, process)
where women > 0
