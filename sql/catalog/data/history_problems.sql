{#- The women behind the findings about histories: one row for each faulty union, birth or woman.

    Columns:
    problem: the finding's name in checks
    irregular: whether it makes her union history irregular
-#}
select
    dataset,
    woman_id,
    problem,
    irregular
from {{ ref("problems") }}
