{#- Women's divorces and remarriages by age group, from every source, and published births by a finer status than unmarried.

    Stored: yes
    Columns:
    move: divorces, remarriages, births to the never married or births to the previously married
    moves: how many there are; of histories, every end of a marriage counts as a divorce
    people: woman-years
    at_risk: woman-years in the status that the move starts from
-#}
{{ from_every_source("published_moves", "recorded_moves", none, ["divorces"], ["people", "at_risk"], by=["sex", "move"]) }}
