{#- A date is the integer yyyymmdd. Adding 10000 adds a year, and 29 February
    then falls between 28 February and 1 March. -#}
{% set unknown_date = 99999999 %}

{% macro years_between(earlier, later) -%}
({{ later }} - {{ earlier }}) // 10000
{%- endmacro %}

{% macro birthday(age) -%}
birth_date + {{ age * 10000 }}
{%- endmacro %}

{#- The same as a SQL date, for users to read. -#}
{% macro as_date(date) -%}
case when {{ date }} <> {{ unknown_date }} then make_date({{ date }} // 10000, {{ date }} // 100 % 100, 1) + {{ date }} % 100 - 1 end
{%- endmacro %}

{#- A month has 377580 ticks, which 28, 29, 30 and 31 all divide. -#}
{% set ticks_in_year = 12 * 377580 %}

{% macro is_leap(year) -%}
({{ year }} % 4 = 0 and ({{ year }} % 100 <> 0 or {{ year }} % 400 = 0))
{%- endmacro %}

{#- The step `calendar`: the ticks from 1 January to each day mmdd, in a common and in a leap year. -#}
{% macro calendar() -%}
calendar as (
    select
        cast(month * 100 + day as integer) as day_of_year,
        cast((month - 1) * 377580 + (day - 1) * (377580 // days) as integer) as in_common,
        cast((month - 1) * 377580 + (day - 1) * (377580 // case when month = 2 then 29 else days end) as integer) as in_leap
    from (
        values (1, 31), (2, 28), (3, 31), (4, 30), (5, 31), (6, 30), (7, 31), (8, 31), (9, 30), (10, 31), (11, 30), (12, 31)
    ) as months (month, days)
    cross join (select unnest(generate_series(1, 31)) as day) as days_of_month
)
{%- endmacro %}
