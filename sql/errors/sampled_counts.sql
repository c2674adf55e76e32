{#- The counts of each cluster, for the datasets that are samples. Without clusters, each woman is one. -#}
{%- set by = stored_keys.without("year").plus("stratum", "cluster") | list %}
with sampled as (
    select * replace (coalesce(stratum, '') as stratum, coalesce(cluster, woman_id) as cluster)
    from {{ ref("episodes") }}
    where dataset in (select dataset from fertdb_store.record_sets where sampled)
),

counts as (
    with {{ tabulate(episodes_with_totals("sampled"), by, weighted=true) }}
),

{{ pool(only_wanted("counts")) }}

select
    {{ keys }},
    stratum,
    cluster,
    age,
    {{ union_status() }} as union_status,
    {{ history_statuses() }},
    union_order,
    married_in_year,
    duration,
    person_years,
    births
from rekeyed
