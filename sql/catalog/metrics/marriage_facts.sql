{#- The metrics of marriage_facts: each column is one, for whatever rows of one sex a tool selects.

    Columns:
    total_first_marriage_rate: Total first-marriage rate. First marriages per person of any status, summed over ages up to 49.
    first_marriage_rate: First-marriage rate. First marriages per never-married person per year, in one age group or a run of them.
    total_first_marriages: First marriages. All of them at the ages selected.
    marriage_members: Region-years by sex. How many combinations of region, group, year and sex are behind a figure.
-#}
-- noqa: disable=LT02
select
    {{ summed_rates("first_marriages", "people", summed_ages.first_marriages, by=["sex"]) }} as total_first_marriage_rate,
    {{ quotient("first_marriages", ["never_married"], by=["sex"]) }} as first_marriage_rate,
    {{ added_count("first_marriages", by=["sex"]) }} as total_first_marriages,
    count(distinct member) as marriage_members
from marriage_facts
