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
case when {{ year }} % 100 = 0 then {{ year }} % 400 = 0 else {{ year }} % 4 = 0 end
{%- endmacro %}

{#- The step `calendar`: the ticks from 1 January to each day mmdd, in a common and in a leap year. -#}
{% macro calendar() -%}
calendar as (
    select
        cast(mmdd as integer) as day_of_year,
        {%- for name, february in [("in_common", 28), ("in_leap", 29)] %}
        cast((mmdd // 100 - 1) * 377580 + (mmdd % 100 - 1) * (
            377580 // case when mmdd // 100 = 2 then {{ february }} when mmdd // 100 in (4, 6, 9, 11) then 30 else 31 end
        ) as integer) as {{ name }}{{ "," if loop.first }}
        {%- endfor %}
    from (select unnest(generate_series(101, 1231)) as mmdd) as days
)
{%- endmacro %}
