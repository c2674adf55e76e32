{#- The keys that have more divorces than wives in some age group. -#}
select
    {{ stored_keys }},
    sex,
    'divorces' as input_table,
    'warning' as severity,
    'more_divorces_than_wives' as check_name,
    format('There are more divorces than married women: is the population in thousands? (ages {}-{}).', min(age), max(age + age_width - 1)) as message,
    count(*) as row_count
from {{ ref("move_counts") }}
where move = 'divorces' and age < 50 and {{ settled("moves - at_risk") }} > 0
group by {{ stored_keys }}, sex
