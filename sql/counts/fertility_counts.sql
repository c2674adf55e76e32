{#- Published births and women side by side, on age groups that both add up to.

    Stored: yes
    Columns:
    births: live births
    marital_births: births to women married in law
    nonmarital_births: births to women not married in law
    married_births: births in the conjugal state married
    cohabiting_births: births in the conjugal state cohabiting
    not_in_union_births: births in the conjugal state not_in_union
    unmarried_births: births in any known conjugal state but married
    unknown_births: births whose conjugal state is unknown or not given
    known_rows: rows of births that give a conjugal state
    fine_rows: rows of births that tell cohabiting from not in union
    coarse_rows: rows of births that say only unmarried
    women: woman-years
    women_15_44: woman-years at ages 15-44
    wives: woman-years married in law
    other_women: woman-years not married in law
    married_women: woman-years in the conjugal state married
    cohabiting_women: woman-years in the conjugal state cohabiting
    not_in_union_women: woman-years in the conjugal state not_in_union
    unmarried_women: woman-years in any known conjugal state but married
    unknown_women: woman-years in an unknown conjugal state
-#}
with births_with_state as not materialized (
    select
        *,
        {{ legal_state() }} as legal_state,
        {{ lived_state() }} as lived_state
    from {{ ref("spread_births") }}
),

women_with_state as not materialized (
    select
        *,
        {{ legal_state() }} as legal_state,
        {{ lived_state() }} as lived_state
    from {{ ref("person_years") }}
    where sex = 'female'
),

events as not materialized (
    select
        {{ stored_keys }},
        age_from,
        age_end,
        {{ births_by_status() }}
    from births_with_state
),

people as not materialized (
    select
        {{ stored_keys }},
        age_from,
        age_end,
        first_half,
        second_half,
        {{ women_by_status() }}
    from women_with_state
),

{{ meet("events", birth_columns, "people", women_columns) }}
