{#- Births and women that can be added up, for BI tools.

    No row for all stands beside its parts. Take figures from it with the
    expressions of an export's table metrics, which are NULL where a plain sum would mislead.

    Rows: age, age_width
    Options: age_width
    Columns:
    births: live births, with a share of those of unknown age
    marital_births: births to women married in law
    nonmarital_births: births to women not married in law
    married_births: births in the conjugal state married
    cohabiting_births: births in the conjugal state cohabiting
    not_in_union_births: births in the conjugal state not_in_union
    unmarried_births: births in any known conjugal state but married
    unknown_births: births whose conjugal state is unknown or not given
    women: woman-years
    wives: woman-years married in law
    other_women: woman-years not married in law
    unweighted_women: of histories and censuses, the woman-years without their weights
    note: why a count is NULL, or what it rests on
    member: a number for the region, group and year that the row belongs to; it changes with the data
    has_data: whether the member's events are given for this age group
    counted_years: years of age that the row's counts cover; 0 in a row that only marks an age group or a group of others
    dataset_years: years of age that a total over ages needs of the member; fewer if its own ages start at 16-20
    rate_years: years of age for which the rate counts in a total over ages; 0 if it is passed over, NULL if it can't count
    inside_group: whether the row starts inside a wider age group of its member
-#}
{{ facts(ref("fertility_cells"), birth_columns, ["women", "wives", "other_women"], completes=true) }}
