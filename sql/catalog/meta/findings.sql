{#- What each load found in its input. The view checks adds what the measures find.

    Columns:
    severity: warning or info
    check: the kind of finding
    message: what was found
    rows: how many rows it concerns
-#}
select
    {{ public_keys }},
    sex,
    input_table,
    severity,
    check_name as "check",
    message,
    row_count as "rows"
from {{ stored("findings") }}
