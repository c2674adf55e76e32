-- Published counts, and the record of what was loaded.
--
-- The tables live in fertdb_store because DuckDB names a catalog after its
-- file: in data.duckdb, a view that reads data.births is ambiguous and fails.
-- The schemas data and meta show these tables under their public names.
--
-- Every table with a region also gets a column by_<name> for each of the
-- user's dimensions.

create schema fertdb_store;

create table fertdb_store.datasets (
    dataset varchar not null,
    kind varchar not null
);

create table fertdb_store.dimensions (
    dimension varchar not null,
    ordinal integer not null
);

create table fertdb_store.loads (
    load_id integer not null,
    loaded_at timestamp not null,
    dataset varchar not null,
    input_table varchar not null,
    file_name varchar not null,
    checksum varchar not null,
    row_count bigint not null,
    load_options varchar not null,
    fertdb_version varchar not null
);

-- Ages are [age_from, age_end). An open first group starts at 0, an open last
-- group ends at 125, and an unknown age has NULL in both.
create table fertdb_store.births (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    age_from integer,
    age_end integer,
    marital_status varchar not null,
    conjugal_state varchar not null,
    birth_order varchar not null,
    births double,
    load_id integer not null
);

create table fertdb_store.populations (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    sex varchar not null,
    age_from integer,
    age_end integer,
    marital_status varchar not null,
    conjugal_state varchar not null,
    population double,
    as_of varchar not null,
    load_id integer not null
);

create table fertdb_store.marriages (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    sex varchar not null,
    age_from integer,
    age_end integer,
    previous_status varchar not null,
    marriages double,
    load_id integer not null
);

create table fertdb_store.findings (
    dataset varchar not null,
    region varchar not null,
    year integer,
    sex varchar,
    input_table varchar not null,
    severity varchar not null,
    check_name varchar not null,
    message varchar not null,
    row_count bigint not null
);

create table fertdb_store.mart_tables (
    table_name varchar not null,
    measure varchar not null,
    kind varchar not null,
    dataset varchar,
    measure_options varchar not null,
    written_at timestamp not null,
    stale boolean not null
);

-- The views and seed tables that fertdb made, and may therefore replace.
create table fertdb_store.derived (
    schema_name varchar not null,
    object_name varchar not null,
    object_type varchar not null,
    fingerprint varchar not null
);
