-- What the life tables need: Lexis triangles, women by parity, divorces and women's survival.

-- The part of a row's count whose women were born in the year before year - age.
-- It is NULL where the source gives no cohort.
alter table fertdb_store.births add column upper_triangle double;

alter table fertdb_store.populations add column upper_triangle double;

-- The new tables take their keys from the old, and so have the user's dimensions.
-- parity is 0, 1 and so on to an open last one such as 4+, or unknown.
create table fertdb_store.parities as
select
    * exclude (sex, marital_status, conjugal_state, upper_triangle),
    '' as parity
from fertdb_store.populations
where false;

create table fertdb_store.divorces as
select
    * exclude (previous_status, marriages),
    cast(0 as double) as divorces
from fertdb_store.marriages
where false;

-- survival is the years lived in the age group for each girl born, over its width. A NULL year stands for any.
create table fertdb_store.survival as
select
    * exclude (sex, previous_status, marriages),
    cast(0 as double) as survival
from fertdb_store.marriages
where false;
