{#- Moves, births and women in the four states of a union table, after the options.

    Rows: age
-#}
{{ regroup(ref("union_counts"), union_events, union_people, tallies=["early_unions"]) }}
