{#- Moves, births and women in the four states of a union table, by single age, from histories.

    Stored: yes
    Columns:
    moves: moves from one state to another
    never_to_cohabiting: first unions that began unmarried
    never_to_married: first unions that began as marriages
    cohabiting_to_married: marriages of women who cohabited
    cohabiting_to_after: ends of cohabitations
    married_to_cohabiting: ends of marriages on the day that a cohabitation began
    married_to_after: other ends of marriages
    after_to_cohabiting: later unions that began unmarried
    after_to_married: later unions that began as marriages
    early_unions: in the cell of age 15, the first unions at younger ages
    never_births: births before any union
    cohabiting_births: births while cohabiting
    married_births: births in marriage
    after_births: births between unions or after the last
    people: woman-years of known status
    unclassified_people: woman-years of unknown status
    never_women: woman-years before any union
    cohabiting_women: woman-years cohabiting
    married_women: woman-years married
    after_women: woman-years between unions or after the last
-#}
select
    * exclude (sex, divorces, remarriages, previously_married, unweighted_previously_married),
    false as from_rates
from {{ with_load_doubts(with_late_entries(ref("recorded_unions")), ["births", "populations"], recorded=true) }}
