{#- Births and women by age group, from every source. All fertility measures start here. -#}
with sources as (
    select * from {{ ref("published_fertility") }}
),

{{ regroup("sources", birth_columns, women_columns) }}
