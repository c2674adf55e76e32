{#- Stands in for the step spread_births, without the shares of those of unknown age.

    Every row stays, so that the cells have the same age groups. So do births of which no age at all is known.
-#}
select * replace (case when spread and not (age_from = 0 and age_end = {{ open_end }}) then 0 else births end as births)
from {{ ref("spread_births") }}
