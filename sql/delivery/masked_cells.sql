{#- The fertility cells with NULL for what is withheld. Every figure that needs such a count is then NULL too.

    `marks` says how deep the audit withholds each cell's births and women: not at all, their statuses, or the whole.
    Two counts that only the GFR reads go in all of a year's regions and groups, if one of them is small.
    `stocks` are tables like `cells`, with the women on the 1 January at either end of the year.
-#}
{%- macro small(count) -%}
coalesce(not from_rates and {{ count }} between {{ tolerance }} and {{ min_count }} - {{ tolerance }}, false)
{%- endmacro %}
{%- set is_split = "15 between age + 1 and age + age_width - 1 or 45 between age + 1 and age + age_width - 1" %}
with few_at_one_end as (
    {%- for source in [cells] + stocks %}
    select dataset, year from {{ source }}
    where
        ({{ is_split }})
        and ({{ small("women_15_44") }} or {{ small("women - women_15_44") }})
    {{ "union all" if not loop.last }}
    {%- endfor %}
),

marked as (
    select
        cells.*,
        {%- for whole in ["births", "women"] %}
        marks.{{ whole }}_depth = {{ depths.whole }} as hide_{{ whole }},
        marks.{{ whole }}_depth >= {{ depths.statuses }} as hide_{{ whole }}_parts,
        {%- endfor %}
        outer_births > 0 and bool_or({{ small("outer_births") }}) over same_year as hide_outer_births,
        hide_women or (
            ({{ is_split }})
            and exists (select 1 from few_at_one_end as few where few.dataset = cells.dataset and few.year = cells.year)
        ) as hide_women_15_44
    from {{ cells }} as cells
    inner join {{ marks }} as marks using (cell)
    window same_year as (partition by dataset, year)
)

select
    * exclude (cell, hide_outer_births, hide_births, hide_births_parts, hide_women, hide_women_15_44, hide_women_parts) replace (
        {%- for column in ["outer_births"] + birth_columns + women_columns %}
        {%- set parts = "births_parts" if column in birth_columns else "women_parts" %}
        {%- set mark = column if column in ["outer_births", "births", "women", "women_15_44"] else parts %}
        case when not hide_{{ mark }} then {{ column }} end as {{ column }},
        {%- if column in women_columns %}
        case when not hide_{{ mark }} then unweighted_{{ column }} end as unweighted_{{ column }},
        {%- endif %}
        {%- endfor %}
        case
            when hide_outer_births or hide_births_parts or hide_women_parts or hide_women_15_44
                then concat_ws('; ', {{ withheld }}, doubts)
            else doubts
        end as doubts
    )
from marked
