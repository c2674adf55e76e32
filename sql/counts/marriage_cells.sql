{#- First marriages and people by sex and age group, from every source. -#}
with sources as (
    select * from {{ ref("published_marriages") }}
),

{{ regroup("sources", ["first_marriages", "unclassified_marriages"], ["people", "never_married"], by=["sex"]) }}
