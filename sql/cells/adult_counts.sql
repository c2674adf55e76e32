{#- Adults by sex, legal status and age group, as they stood on the date of each count. The status all is everyone.

    An age group that starts below 15, or below the ages asked for if those start lower, is left out.
    Each key has a cell for every status at every age, so that the cells can be added up.
-#}
{%- set group = stored_keys.plus("sex", "age", "age_width") %}
with people as (
    select
        {{ stored_keys }}, sex, age_from as age, age_end - age_from as age_width, marital_status, conjugal_state, population,
        cast(null as double) as unweighted,
        {{ breakdown(["marital_status", "conjugal_state"]) }}
    from {{ stored("populations") }}
    union all
    select {{ stored_keys }}, sex, age, 1, marital_status, conjugal_state, population, unweighted, null
    from {{ ref("recorded_counts") }}
    where not is_outer
),

adults as (
    select
        *,
        {{ lived_state() }} as lived_state,
        unnest(list_distinct([marital_status, 'all'])) as legal_status
    from people
    where age >= {{ "least(%s, 15)" % options.ages[0] if options.ages else 15 }}
),

by_status as (
    select
        {{ group }},
        legal_status,
        {%- for count, prefix in [("population", ""), ("unweighted", "unweighted_")] %}
        {{ strict_sum(count) }} as {{ prefix }}people,
        {{ strict_sum("case when lived_state = 'unknown' then 0 else %s end" % count) }} as {{ prefix }}known_state,
        {{ strict_sum(part(count, "lived_state", "married")) }} as {{ prefix }}spouses,
        {{ strict_sum(part(count, "lived_state", "cohabiting")) }} as {{ prefix }}cohabiting,
        {%- endfor %}
        bool_or(marital_status = 'unknown' and population > 0) as some_unknown,
        min(breakdown) as breakdown,
        count(breakdown) as published_rows
    from adults
    group by {{ group }}, legal_status
),

every_status as (
    select * from by_status
    where legal_status = 'all'
),

-- In records, an age with nobody in it is 0.
empty_ages as (
    select {{ stored_keys }}, sex, cast(unnest(range(15, max(max(age)) over (partition by dataset) + 1)) as integer) as age, 1 as age_width
    from by_status
    where dataset in (select dataset from fertdb_store.record_sets)
    group by {{ stored_keys }}, sex
),

ages as (
    select
        {{ group }},
        legal_status is not null as listed,
        some_unknown as status_in_doubt,
        case when listed then people else 0 end as everyone,
        case when listed then unweighted_people else 0 end as unweighted_everyone,
        case when published_rows < max(published_rows) over alike then {{ absent_rows("the population") }} end as doubts
    from every_status
    full join empty_ages using ({{ group }})
    window alike as (partition by {{ stored_keys }}, sex, breakdown)
),

datasets_statuses as (
    select distinct dataset, legal_status from by_status
),

statuses as (
    select {{ stored_keys.of("by_status") }}, by_status.sex, datasets_statuses.legal_status
    from by_status
    inner join datasets_statuses on by_status.dataset = datasets_statuses.dataset
    where by_status.legal_status <> 'all' or datasets_statuses.legal_status = 'all'
    group by all
)

select
    {{ group }},
    legal_status as marital_status,
    listed,
    true as given,
    false as open_first,
    false as from_rates,
    false as marginal,
    cast(null as varchar) as problem,
    case
        when status_in_doubt and legal_status not in ('all', 'unknown') then concat_ws('; ', doubts, 'leaves out people of unknown marital status')
        else doubts
    end as doubts,
    {%- for prefix in ["", "unweighted_"] %}
    {%- for column in adult_columns[1:] %}
    case when by_status.dataset is null then 0 * {{ prefix }}everyone else {{ prefix }}{{ column }} end as {{ prefix }}{{ column }},
    {%- endfor %}
    {%- endfor %}
    everyone,
    unweighted_everyone
from ages
inner join statuses using ({{ stored_keys }}, sex)
left join by_status using ({{ group }}, legal_status)
