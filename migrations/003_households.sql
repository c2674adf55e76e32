-- Census households, the counts drawn from them, and estimates of the cohabiting population.

create table fertdb_store.households (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    household_id varchar not null,
    person_id varchar not null,
    sex varchar not null,
    age integer,
    mother_id varchar,
    family_id varchar,
    marital_status varchar not null,
    conjugal_state varchar not null,
    weight double
);

create table fertdb_store.household_counts (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    sex varchar not null,
    age integer,
    marital_status varchar not null,
    conjugal_state varchar not null,
    population double not null,
    mothers double not null,
    infants double not null
);

-- A row holds the children of one age by their mother's age, which is NULL if
-- they are unmatched; or, where child_age is NULL, the women of that age.
create table fertdb_store.mother_child (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    mother_age integer,
    child_age integer,
    people double not null
);

create table fertdb_store.life_table (
    dataset varchar not null,
    age integer not null,
    child_survival double,
    female_survival double
);

create table fertdb_store.cohabitation_estimates (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    sex varchar not null,
    marital_status varchar not null,
    cohabiting boolean not null,
    initial_estimate double not null,
    constrained_estimate double not null
);

create table fertdb_store.cohabitation_margins (
    dataset varchar not null,
    region varchar not null,
    year integer not null,
    sex varchar not null,
    margin varchar not null,
    target double not null,
    fitted double not null
);
