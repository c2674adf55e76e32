{#- Divorces and remarriages beside the women at risk, after the options.

    Rows: move, age
-#}
{%- set source = "(select * from %s where move in ('divorces', 'remarriages'))" % ref("move_counts") %}
{{ regroup(source, ["moves"], ["people", "at_risk"], by=["move"], open_years=open_end) }}
