{#- What the cells say about one line of a measure's Reads. sql/support/ puts these together. -#}

{#- A rate is thin below this many unweighted person-years, as in the DHS reports of India.
    In a sum, where thin rates even out, that is the limit for five years of age or duration. -#}
{% set thin_years = 125 %}

{#- A median is thin below this many women, where DHS reports start to bracket a figure. -#}
{% set thin_cases = 50 %}

{#- The doubt of a cell of which --min-count withholds a count. -#}
{% set withheld = "'some small counts are withheld'" %}

{% macro _is_thin(years, limit=thin_years) -%}
{{ years }} < {{ limit }} - 1e-8
{%- endmacro %}

{% macro _lacks(name, reading, counted) -%}
{{ name }} is null and {{ "listed" if name in event_counts and name in reading.plain else counted }}
{%- endmacro %}

{#- The first reason why a cell can't serve, after two digits that rank it among the reasons of other cells.
    '00' leaves it to the doubts to say why. -#}
{% macro fault(reading) -%}
{%- set at = "" if reading.mode == "each" else " at some ages" -%}
{%- set counted = "true" if reading.mode == "each" else "not left_out" -%}
{%- set events = counts[reading.counts[0]].table | default(none) -%}
{%- set people = reading.counts | reject("in", event_counts) | list -%}
case
            {%- if considered(reading) != "true" %}
            when not ({{ considered(reading) }}) then null
            {%- endif %}
            when problem = 'cut' then '10the ages asked for cut through an age group'
            {%- if reading.counts_only %}
            when from_rates then '11needs counts, which published rates don''t give'
            {%- endif %}
            when problem = 'rates_added' then '12published rates can''t be added up: load counts instead'
            when problem = 'pool_without_events' and {{ counted }} then '13some of the pooled years or groups have a population but no {{ events or "events" }}'
            {%- if events %}
            when listed and not given and {{ reading.counts[0] }} is null then '14no {{ events }} are loaded'
            {%- endif %}
            when (
                {%- for name in reading.counts %}{{ " or " if not loop.first }}({{ _lacks(name, reading, counted) }}){% endfor -%}
            ) and contains(doubts, {{ withheld }}) then '00'
            {%- if people %}
            when problem = 'incomplete_pool' and {{ counted }} then '15some of the pooled years or groups lack a population{{ at }}, or have it on other age groups'
            when problem = 'mismatch' and {{ counted }} then '16the age groups of the {{ events ~ " and the " if events }}population can''t be reconciled, or the population lacks an age'
            when problem = 'no_population' and {{ counted }} then '17no population is loaded{{ at }}'
            {%- endif %}
            {%- for name in reading.counts %}
            {%- set whole = counts[name].whole | default(name) %}
            when {{ _lacks(name, reading, counted) }} then case
                when from_rates then '20the published rates don''t give {{ "a rate" if name in event_counts else "the number" }} of {{ counts[name].noun }}{{ at }}'
                {%- if whole != name %}
                when {{ whole }} is not null then {{ literal("21" ~ counts[name].unbroken ~ at) }}
                {%- endif %}
                else '{{ 18 if name in event_counts else 19 }}{{ counts[whole].noun }} are missing{{ at }}'
            end
            {%- endfor %}
            {%- for above, below in reading.rates %}
            when {{ below }} = 0 and {{ above }} > 0 and {{ counted }} then '22there are {{ counts[above].noun }} but no {{ counts[below].noun }}{{ at }}'
            when {{ below }} = 0 and {{ counted }}{{ " and not marginal" if at }} then '31there are no {{ counts[below].noun }}{{ at }}'
            {%- endfor %}
            {%- if reading.rates and reading.needs %}
            when age <= 20 and age + age_width >= 45 then '23the {{ events or "people" }} are not broken down by age'
            {%- endif %}
        end
{%- endmacro %}

{#- Whether a cell is among those that the figures rest on. -#}
{% macro considered(reading) -%}
{%- set window = "age < %d and age + age_width > %d" % (reading.ages[1] + 1, reading.ages[0]) if reading.ages[0] -%}
{{ [window, "(%s)" % reading.where if reading.where] | select | join(" and ") or "true" }}
{%- endmacro %}

{#- Whether a cell has figures for its ages, and people in it. -#}
{% macro usable(reading) -%}
{%- for name in reading.counts -%}
{%- if name in event_counts -%}
{{ name }} is not null
{%- else -%}
coalesce({{ counts[name].whole ~ ", " if counts[name].whole is defined }}{{ name }}) > 0
{%- endif -%}
{{ " and " if not loop.last }}
{%- endfor -%}
{%- endmacro %}

{% macro no_span(reading) -%}
'the ages with {% for name in reading.counts[:2] %}{{ counts[name].noun }}{{ " and " if not loop.last }}{% endfor %} do not span {{ options.ages | join("-") if reading.yields and options.ages else reading.needs | join("-") }}'
{%- endmacro %}

{#- A remark for each kind of count whose whole has some of unknown status.
    With `among` it is an aggregate, and says how many there are in the cells that this other line reads. -#}
{% macro unknown_status(reading, among=none) -%}
{%- for count in counts.items() | selectattr("0", "in", reading.counts) | map("last") | selectattr("unknown", "defined") | unique(attribute="unknown") -%}
{%- set what = count.table | default(counts[count.whole | default("people")].noun) ~ " of unknown " ~ count.status | default("status") -%}
{%- set some = "not from_rates and (%s) and %s > 1e-9 * %s" % (considered(among or reading), count.unknown, count.whole | default("0")) -%}
{%- if among -%}
'leaves out ' || {{ in_words("sum(case when %s then %s end)" % (some, count.unknown)) }} || ' {{ what }}',
{%- else -%}
case when {{ some }} then 'leaves out {{ what }}' end,
{%- endif %}
        {% endfor -%}
{%- endmacro %}

{% macro _years_of(people) -%}
{{ "woman-years" if counts[people].noun == "women" else "person-years of " ~ counts[people].noun }}
{%- endmacro %}

{#- Remarks on the rates of one row that are thin. -#}
{% macro thin_rates(reading) -%}
{%- for _, people in reading.rates -%}
case when {{ people | unweighted }} > 0 and {{ _is_thin(people | unweighted) }} then 'thin sample: fewer than {{ thin_years }} {{ _years_of(people) }}' end,
        {% endfor -%}
{%- endmacro %}

{#- Aggregates: remarks on the highest thin rate of each sum, and on counts that are thin as a whole. -#}
{% macro thin_sums(reading, axis, width, matters) -%}
{%- for events, people in reading.rates -%}
substr(max(case
            when {{ _is_thin(people | unweighted, "%s * %s" % (thin_years / 5, width)) }} and {{ people }} > 0 and {{ matters }}{{ " and (not marginal or %s > 0)" % events if axis == "age" }} then format(
                '{0:012.3f}thin sample: a rate of {0:.2f} at {{ axis }} {1} rests on {2} {{ _years_of(people) }}',
                {{ settled(events ~ " / " ~ people) }}, {{ axis }}, {{ in_words(people | unweighted) }}
            )
        end), 13),
        {% endfor -%}
{%- for people in reading.plain if reading.counts_only and people not in event_counts and not reading.needs -%}
case when {{ _is_thin("sum(%s)" % people | unweighted) }} then 'thin sample: fewer than {{ thin_years }} {{ _years_of(people) }}' end,
        {% endfor -%}
{%- endmacro %}

{#- A set of ages as it reads in a sentence: 15-19, 47. -#}
{% macro ages_in_words(bits) -%}
coalesce(list_aggregate(list_transform(
            list_filter(range(15, 50), lambda first: (({{ bits }}) >> (first - 1)) & 3 = 2),
            lambda first: concat_ws('-', first, nullif(first + bit_count(xor(({{ bits }}) >> first, (({{ bits }}) >> first) + 1)) - 2, first))
        ), 'string_agg', ', '), '')
{%- endmacro %}
