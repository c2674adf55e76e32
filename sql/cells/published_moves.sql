{#- The published events that only a union table reads, each beside the women at risk. -#}
select *, 'divorces' as move from {{ ref("published_divorces") }}
union all by name
select *, 'remarriages' as move from {{ ref("published_remarriages") }}
union all by name
select * from {{ ref("published_unmarried_births") }}
