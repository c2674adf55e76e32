{#- People by sex, age group and marital status, after the options. -#}
{{ regroup(ref("status_counts"), [], ["known_status", "never_married"], by=["sex"]) }}
