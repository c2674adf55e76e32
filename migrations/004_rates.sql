-- Published rates, per person: one row for each indicator. Ages are as in births.

create table fertdb_store.rates (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    sex varchar not null,
    age_from integer not null,
    age_end integer not null,
    indicator varchar not null,
    rate double,
    load_id integer not null
);
