{#- The life tables that own_children uses.

    Columns:
    age: age in completed years
    child_survival: person-years at this age per birth, both sexes (Lx with radix 1)
    female_survival: the same for women
-#}
select
    dataset,
    age,
    child_survival,
    female_survival
from {{ records("life_table") }}
