{#- Every file that was loaded, also if a later load replaced its rows.

    Columns:
    loaded_at: when the load ran, in UTC
    file_name: the file's name, without its folder
    checksum: SHA-256 of the file, or of the contents of a frame or query
    rows: rows read from the file, after --where
    options: the load's options, as JSON
    fertdb_version: the fertdb that loaded it
    address: where the file was downloaded from, without passwords or keys, or the sql: query
-#}
select
    load_id,
    loaded_at,
    dataset,
    input_table,
    file_name,
    checksum,
    row_count as "rows",
    load_options as "options",
    fertdb_version,
    address
from fertdb_store.loads
