{#- The tables in the schema mart, and whether they still match the data.

    Columns:
    table_name: the table's name in mart
    measure: the measure that it holds
    kind: materialized (kept current by every load) or saved (a snapshot)
    options: the measure's options, as JSON
    written_at: when it was last written, in UTC
    stale: whether its data have changed since
-#}
select
    table_name,
    measure,
    kind,
    measure_options as "options",
    written_at,
    stale
from fertdb_store.mart_tables
