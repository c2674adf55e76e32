{#- The measures of your own, from `fertdb define`.

    Columns:
    measure: its name
    description: the first paragraph of its opening comment
    sql: its query, as it was written
    defined_at: when it was last defined, in UTC
-#}
select
    measure,
    summary as description,
    sql_text as "sql",
    defined_at
from fertdb_store.definitions
