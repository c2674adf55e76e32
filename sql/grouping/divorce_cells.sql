{#- Divorces and remarriages beside the women at risk, after the options.

    Rows: move, age
-#}
{{ regroup("(select * from %s where move in ('divorces', 'remarriages'))" % ref("move_counts"), ["moves"], ["people", "at_risk"], by=["move"], open_years=open_end) }}
