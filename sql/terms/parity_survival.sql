{#- The period fertility table at every age, with its rates m, probabilities q, women l and births b at each parity.

    The women of a parity have l q births, or l m at the open one, which they never leave. Those who enter a parity live
    half a year there, and have m / 2 each. So l(x+1) = l(x) staying(x) + arriving(x), which a running product and sum solve.

    Rows: age
    Columns:
    rate: births per woman-year
    m: the rate as the table takes it
    q: the chance of the next birth within the year of age
    l: the table's women at the start of the year of age
    b: their births
    is_known: whether this age has all its rates
    was_known: whether all younger ages have
-#}
{%- set counts = ["births", "order_births", "women", "unweighted_women", "parity_women"] + women_by_parity + unweighted_by_parity %}
{%- set shares = ["from_opening", "is_impossible", "last_parity"] %}
{%- for parity in parities %}{% set _ = shares.extend(["quotient_%d" % parity, "is_few_%d" % parity]) %}{% endfor %}
{%- set younger = "(partition by %s order by age rows between unbounded preceding and 1 preceding)" % keys %}
with {{ all_ages(ref("parity_cells"), counts, shares) }},

rates as (
    select
        *,
        {%- for parity in parities %}
        -- Births over the women at the start of the year are a probability already.
        case
            when from_opening and quotient_{{ parity }} >= 1 then 2
            when from_opening then quotient_{{ parity }} / (1 - quotient_{{ parity }} / 2)
            else quotient_{{ parity }}
        end as rate_{{ parity }},
        -- Just under 2, so that the running product is never 0.
        case when left_out then 0 else least(coalesce(rate_{{ parity }}, 0), 1.999996) end as m_{{ parity }},
        m_{{ parity }} / (1 + m_{{ parity }} / 2) as q_{{ parity }},
        {%- endfor %}
        coalesce(left_out or (marginal and women = 0) or (births is not null and parity_women > 0 and not is_impossible), false) as is_known
    from all_ages
),

products as (
    select
        *,
        {%- for parity in parities %}
        case when {{ parity }} < last_parity then 1 - q_{{ parity }} else 1 end as staying_{{ parity }},
        coalesce(product(case when {{ parity }} < last_parity then 1 - q_{{ parity }} end) over younger, 1) as stayed_{{ parity }},
        {%- endfor %}
        coalesce(bool_and(is_known) over younger, true) as was_known
    from rates
    window younger as {{ younger }}
),

parity_0 as (
    select *, stayed_0 as l_0, l_0 * case when last_parity > 0 or from_opening then q_0 else m_0 end as b_0 from products
)
{%- for own in parities[1:] %}
{%- set before = own - 1 %}
{%- set of_entering = "case when from_opening then 0 else l_%d * q_%d * m_%d / 2 end" % (before, before, own) %},

parity_{{ own }} as (
    select
        *,
        stayed_{{ own }} * coalesce(sum(
            case when {{ own }} < last_parity then b_{{ before }} - {{ of_entering }} when {{ own }} = last_parity then b_{{ before }} end
            / (stayed_{{ own }} * staying_{{ own }})
        ) over {{ younger }}, 0) as l_{{ own }},
        l_{{ own }} * case when {{ own }} < last_parity or from_opening then q_{{ own }} else m_{{ own }} end + {{ of_entering }} as b_{{ own }}
    from parity_{{ before }}
)
{%- endfor %}

{% set workings = [] %}
{%- for parity in parities %}{% set _ = workings.extend(["staying_%d" % parity, "stayed_%d" % parity, "quotient_%d" % parity]) %}{% endfor -%}
select * exclude ({{ workings | join(", ") }}) from parity_4
