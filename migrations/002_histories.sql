-- Life histories, and the counts tabulated from them.
--
-- A date is the integer yyyymmdd, and 99999999 if it is unknown. A month is
-- stored as its first day.

create table fertdb_store.women (
    dataset varchar not null,
    region varchar not null,
    woman_id varchar not null,
    birth_date integer not null,
    entry_date integer,
    exit_date integer not null,
    weight double,
    stratum varchar,
    cluster varchar,
    exposure_factor double,
    group_factor double
);

create table fertdb_store.children (
    dataset varchar not null,
    woman_id varchar not null,
    birth_date integer not null
);

create table fertdb_store.unions (
    dataset varchar not null,
    woman_id varchar not null,
    start_date integer not null,
    marriage_date integer,
    end_date integer,
    end_reason varchar
);

-- One row for each dataset of individual records.
create table fertdb_store.record_sets (
    dataset varchar not null,
    has_records boolean not null,
    has_children boolean not null,
    has_unions boolean not null,
    drop_irregular boolean not null,
    sampled boolean not null
);

-- A row holds person-years, or births of one order, or first marriages.
create table fertdb_store.history_counts (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    age integer not null,
    status integer not null,
    ever_married boolean not null,
    union_order integer,
    married_in_year integer,
    duration integer,
    birth_order integer,
    person_years double not null,
    births double,
    first_marriages double not null
);
