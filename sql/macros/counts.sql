{#- The counts that a measure's header can name under Reads, and what a note calls each.

    table: for events, the input table that they come from
    whole: the count that it is a part of
    unbroken: why it is NULL where its whole is not
    unknown: how many of the whole are of unknown status
-#}
{% set births_of_no_status = "births - marital_births - nonmarital_births" %}
{% set women_of_no_status = "women - wives - other_women" %}
{% set counts = {
    "births": {"noun": "births", "table": "births"},
    "marital_births": {
        "noun": "marital births", "table": "births", "whole": "births",
        "unbroken": "the births are not broken down by marital status", "unknown": births_of_no_status,
    },
    "nonmarital_births": {
        "noun": "nonmarital births", "table": "births", "whole": "births",
        "unbroken": "the births are not broken down by marital status", "unknown": births_of_no_status,
    },
    "state_births": {
        "noun": "births in this state", "table": "births", "whole": "births",
        "unbroken": "the births are not broken down by conjugal state", "unknown": "stateless_births",
    },
    "married_births": {
        "noun": "births to spouses", "table": "births", "whole": "births",
        "unbroken": "the births are not broken down by conjugal state", "unknown": "unknown_births",
    },
    "order_births": {
        "noun": "births of this order", "table": "births", "whole": "births",
        "unbroken": "the births are not broken down by birth order",
    },
    "first_marriages": {
        "noun": "first marriages", "table": "marriages", "unknown": "unclassified_marriages", "status": "previous status",
    },
    "women": {"noun": "women"},
    "person_years": {"noun": "women"},
    "women_15_44": {"noun": "women aged 15-44", "whole": "women", "unbroken": "an age group of the women crosses 15 or 45"},
    "wives": {
        "noun": "married women", "whole": "women",
        "unbroken": "the women are not broken down by marital status", "unknown": women_of_no_status,
    },
    "other_women": {
        "noun": "unmarried women", "whole": "women",
        "unbroken": "the women are not broken down by marital status", "unknown": women_of_no_status,
    },
    "state_women": {
        "noun": "women in this state", "whole": "women",
        "unbroken": "the women are not broken down by conjugal state", "unknown": "stateless_women",
    },
    "married_women": {
        "noun": "women who live with a spouse", "whole": "women",
        "unbroken": "the women are not broken down by conjugal state", "unknown": "unknown_women",
    },
    "parity_women": {
        "noun": "women of known parity", "whole": "women",
        "unbroken": "the women's parity is neither loaded nor known from their cohorts' births since age 15",
    },
    "people": {"noun": "people"},
    "known_status": {"noun": "people of known status", "unknown": "unclassified_people"},
    "married": {
        "noun": "married people", "whole": "people",
        "unbroken": "the people are not broken down by marital status", "unknown": "unclassified_people",
    },
    "never_married": {
        "noun": "never-married people", "whole": "people",
        "unbroken": "the people are not broken down by marital status", "unknown": "unclassified_people",
    },
    "known_state": {"noun": "people of known conjugal state", "unknown": "people - known_state"},
    "spouses": {"noun": "spouses", "whole": "people", "unbroken": "the people are not broken down by conjugal state"},
    "cohabiting": {
        "noun": "cohabiting people", "whole": "people",
        "unbroken": "the data do not tell the cohabiting from other unmarried people",
    },
} %}

{#- Doubts about the unions of histories, by the name of their finding, each with the counts that it has no bearing on. -#}
{% set of_everyone = ["births", "order_births", "women", "women_15_44", "parity_women", "people"] %}
{% set of_first_marriage = of_everyone + ["first_marriages", "never_married", "known_status"] %}
{% set union_doubts = {
    "no_marriages": ("no union has a marriage date", of_everyone),
    "empty_unions": ("no woman has a union", of_everyone),
    "unions_as_marriages": ("every union counts as a marriage", of_everyone),
    "no_union_ends": ("no union has an end date", of_first_marriage),
    "first_unions_only": ("only her first union is dated, so a woman counts as married ever since", of_first_marriage),
} %}
{% set event_counts = counts.items() | selectattr("1.table", "defined") | map("first") | list %}
