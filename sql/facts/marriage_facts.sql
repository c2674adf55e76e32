{#- First marriages and people that can be added up, for BI tools.

    No row for all stands beside its parts. Take figures from it with the
    expressions of an export's table metrics, which are NULL where a plain sum would mislead.

    Rows: sex, age, age_width
    Options: age_width
    Columns:
    first_marriages: people who married for the first time
    unclassified_marriages: people who married from an unknown previous status
    people: person-years
    never_married: person-years never married
    unweighted_people: of histories, the person-years without their weights
    note: why a count is NULL, or what it rests on
    member: a number for the region, group and year that the row belongs to; it changes with the data
    has_data: whether the member's events are given for this age group
    counted_years: years of age that the row's counts cover; 0 in a row that only marks an age group or a group of others
    dataset_years: years of age that a total over ages needs of the member; fewer if its own ages start at 16-20
    rate_years: years of age for which the rate counts in a total over ages; 0 if it is passed over, NULL if it can't count
    inside_group: whether the row starts inside a wider age group of its member
-#}
{#- As in the nuptiality table, a total covers ages 15-49, and the younger ages of histories. #}
{%- set rate_years = "case when %s then age_width else greatest(least(age + age_width, 50) - greatest(age, 15), 0) end" % is_girlhood %}
{{ facts(ref("marriage_cells"), marriage_columns, ["people", "never_married"], by=["sex"], rate_years=rate_years) }}
