{#- The counts of each cluster, for the datasets that are samples. Without clusters, each woman is one. -#}
{%- set by = stored_keys.without("year").plus("stratum", "cluster") | list %}
with sampled as (
    select * replace (coalesce(stratum, '') as stratum, coalesce(cluster, woman_id) as cluster)
    from {{ lived_at(ref("episodes"), first=0) }}
    where {{ is_sampled() }}
),

counts as (
    with {{ tabulate(episodes_with_totals("sampled"), by, weighted=true) }}
),

of_women as (
    select
        * exclude (status, ever_married),
        'female' as sex,
        {{ union_status() }} as union_status,
        {{ history_statuses() }}
    from counts
    qualify max(age) over (partition by {{ stored_keys }}) >= 15
),

-- In a census the clusters are households.
in_households as (
    select {{ stored_keys }}, household_id, sex, age, marital_status, conjugal_state, weight as person_years, 0 as births
    from {{ records("households") }} as people
    where age between 15 and 60
    union all
    select {{ stored_keys }}, household_id, 'female', age, marital_status, conjugal_state, 0, weight{{ " * infants" if options.multiple_infants }}
    from {{ ref("infant_mothers") }} as mothers
),

everyone as (
    select * from of_women
    union all by name
    select
        * replace ({{ lived_state() }} as conjugal_state),
        cast(year as varchar) as stratum,
        household_id as cluster
    from {{ with_totals("in_households") }}
    where {{ is_sampled() }}
),

{{ pool(only_wanted("everyone")) }}

select
    {{ keys }},
    stratum,
    cluster,
    sex,
    age,
    union_status,
    marital_status,
    conjugal_state,
    union_order,
    married_in_year,
    duration,
    person_years,
    births,
    first_marriages
from rekeyed
