-- Users' own measures, as the plain SQL that they wrote.

create table fertdb_store.definitions (
    measure varchar not null,
    summary varchar not null,
    sql_text varchar not null,
    -- The dimensions that its SQL tells apart. It reads the others at 'all'.
    own_dimensions varchar[] not null,
    result_columns varchar[] not null,
    defined_at timestamp not null
);
