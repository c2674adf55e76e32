{#- How sql/support/measure.sql turns what the cells say into NULL and the note. `found` is a row of a support.

    A fault is two digits and a sentence. The digits rank it, as in the macro `fault`, and tell when two say the same.
-#}

{#- Why a formula's row has no figures for one line of Reads, after two digits. The digits 00 leave it to the doubts. -#}
{% macro fault_in_row(reading, support, found, side) -%}
{%- set n = reading.number -%}
{%- if support.kind == "each_age" -%}
{{ found }}.fault_{{ n }}
{%- else -%}
case
            when {{ found }}.dataset is null then
                {%- if side == "base" %} '01there are no data to compare with'
                {%- elif support.kind == "totals" and reading.counts[0] in event_counts %} '14no {{ counts[reading.counts[0]].table }} are loaded'
                {%- elif support.kind == "totals" %} '17no population is loaded'
                {%- else %} '00'{% endif %}
            {%- if reading.is_running %}
            {#- With no events at all, not even the first age stands. #}
            when {{ found }}.worst_{{ n }} like '14%' then {{ found }}.worst_{{ n }}
            when formula.age {{ ">" if reading.mode == "before" else ">=" }} {{ found }}.fault_age_{{ n }} then {{ found }}.worst_{{ n }}
            when {{ found }}.gaps_{{ n }} & {{ age_bits(0, "formula.age") }} <> 0 then '32some younger ages are absent'
            {%- else %}
            else {{ found }}.fault_{{ n }}
            {%- endif %}
        end
{%- endif -%}
{%- endmacro %}

{#- What is to be said of a row's figures if they stand. It may be ''. -#}
{% macro remarks_in_row(reading, support, found) -%}
{%- set n = reading.number -%}
{%- if reading.is_running -%}
{%- set named = reading.columns | join(" and ") -%}
concat_ws(
            '; ',
            case
                when {{ found }}.lacking_{{ n }} & {{ age_bits(0, "formula.age" ~ ("" if reading.mode == "before" else " + 1")) }} <> 0
                    then '{{ named }}: ages with no data count as 0'
            end,
            {{ sorted_once(
                "list_aggregate(list_transform(list_filter(%s.doubts_%d, lambda cell: cell.age <= formula.age), lambda cell: cell.doubts), 'string_agg', '; ')" % (found, n)
            ) }}
        )
{%- elif support.kind == "totals" and reading is sameas support.readings[0] -%}
concat_ws('; ', nullif({{ found }}.remarks_{{ n }}, ''), {{ literal(reading.columns | join(" and ") ~ " ") ~ " || " if n > 1 }}{{ found }}.coverage)
{%- else -%}
{{ found }}.remarks_{{ n }}
{%- endif -%}
{%- endmacro %}

{#- A column of the formula, or NULL if a line of Reads that names it has a fault.
    At one age, arithmetic carries NULL by itself, and only the stand-in counts of published rates need hiding.
    A total of unweighted woman-years goes with the figures from the weighted ones, and atfr_with_divorce with atfr. -#}
{% macro unless_faulty(column, supports) -%}
{%- set faults = [] -%}
{%- for support in supports -%}
{%- for reading in support.readings if (column.partition("_with_")[0] in reading.columns and (support.kind != "each_age" or reading.counts_only))
    or (column == "unweighted_exposure" and reading.mode == "total" and "women" in reading.counts) -%}
{%- for side in support.sides %}{% set _ = faults.append("fault_%d_%s" % (reading.number, side)) %}{% endfor -%}
{%- endfor -%}
{%- endfor -%}
{%- if faults -%}
case when coalesce({{ faults | join(", ") }}) is null then beside.{{ identifier(column) }} end
{%- else -%}
beside.{{ identifier(column) }}
{%- endif -%}
{%- endmacro %}

{#- The reasons for NULL. A line of Reads is silent if an earlier one on the same counts has given a reason of that rank. -#}
{% macro reasons(measure, supports) -%}
{%- for support in supports -%}
{%- for reading in support.readings -%}
{%- for side in support.sides -%}
{%- set own = "fault_%d_%s" % (reading.number, side) %}
        case
            when {{ own }} = '00' then {{ support.name }}_{{ side }}_doubts
            {%- for earlier in measure.reads[:reading.number - 1] if earlier.number in support.kin %}
            when left({{ own }}, 2) = left(fault_{{ earlier.number }}_{{ side }}, 2) then null
            {%- endfor %}
            {%- if reading.number > 1 %}
            {#- That published rates give no counts goes without saying, beside the figures that they do give. #}
            when left({{ own }}, 2) = '11' then null
            {%- endif %}
            {%- if support.kind == "each_age" and not reading.counts_only %}
            when {% for column in reading.columns %}beside.{{ column }} is not null{{ " and " if not loop.last }}{% endfor %} then null
            {%- endif %}
            else {{ literal("no %s: " % (reading.columns | join(", "))) ~ " || " if reading.columns != measure.reads[0].columns }}substr({{ own }}, 3)
        end,
{%- endfor -%}
{%- endfor -%}
{%- endfor %}
        {% endmacro %}

{#- Sentences, less the doubts about unions that have no bearing on the counts that a measure reads. -#}
{% macro bearing_on(measure, text) -%}
{%- set kept = namespace(text=text ~ " || '; '") -%}
{%- for doubt, untouched in union_doubts.values() if measure.counts and not measure.rows | select("in", ["union_status", "event"]) | list and not measure.counts | reject("in", untouched) | list -%}
{%- set kept.text = "replace(%s, %s, '')" % (kept.text, literal(doubt ~ "; ")) -%}
{%- endfor -%}
{{ "rtrim(%s, '; ')" % kept.text if kept.text.startswith("replace") else text }}
{%- endmacro %}

{#- The remarks on the figures that stand, and then the doubts of all that they rest on. -#}
{% macro remarks(supports) -%}
{%- for support in supports -%}
{%- for side in support.sides -%}
{%- for reading in support.readings %}
            case when fault_{{ reading.number }}_{{ side }} is null and remarks_{{ reading.number }}_{{ side }} <> '' and ({% for column in reading.columns %}beside.{{ column }} is not null{{ " or " if not loop.last }}{% endfor %})
                then remarks_{{ reading.number }}_{{ side }} end,
{%- endfor %}
{%- if support.readings | rejectattr("is_running") | list %}
            {{ support.name }}_{{ side }}_doubts,
{%- endif -%}
{%- endfor -%}
{%- endfor %}
        {% endmacro %}
