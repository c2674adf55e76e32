{#- People by sex, age group and marital status, from every source. -#}
with sources as (
    select * from {{ ref("published_statuses") }}
),

{{ regroup("sources", [], ["known_status", "never_married"], by=["sex"]) }}
