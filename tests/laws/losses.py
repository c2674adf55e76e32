"""Variants that lack something which their source's whole has."""

from dataclasses import dataclass, field, replace

import numpy as np
from simulated_records import UNKNOWN_DATE, january, observed, together
from simulated_tables import added_up, first_age
from variants import (
    CENSUS,
    COUNTS,
    ESTIMATE,
    MOTHER_CHILD,
    PARITIES,
    RATES,
    REGION,
    REGISTER,
    SERIES,
    SURVEY,
    YEAR,
    Variant,
)

from support import stack

EVENTS = ("births", "marriages")
EVERY_TABLE = ("births", "populations", "marriages", "divorces")
UNION_STATUSES = {"never_in_union", "cohabiting", "married_direct", "married_after_cohabitation", "after_union"}
ORDERS = {"1", "2", "3", "4", "5+", "all"}
# Losses of one kind take turns at the two ways of pooling, which keeps the suite quick.
PLAIN, WITH_PERIOD, WITH_POOL = ("plain",), ("plain", "period"), ("plain", "pool region")
WITH_BOTH = ("plain", "period", "pool region")
NEVER = 9000  # a month later than any date


@dataclass(frozen=True)
class Loss:
    """taken: column -> the values taken away; rows that they identify may vanish
    of_people: whether it takes people of some ages out of a sample, which leaves rates by duration their meaning
    of_table: whether it takes a table from the whole dataset, so that a measure which needs it may be empty
    """

    whole: Variant
    variant: Variant
    taken: dict = field(default_factory=dict)
    queries: tuple = WITH_BOTH
    of_people: bool = False
    of_table: bool = False


def tampered(table):
    """The rows of the year and region that variants tamper with."""
    return (table.year == YEAR) & (table.region == REGION)


def without(whole, name, tables, rows):
    """The variant in which each of `tables` lacks the rows that the function `rows` picks."""
    return whole.but(name, **{table: whole.tables[table][~rows(whole.tables[table])] for table in tables})


def aged(first, last, everywhere=False):
    return lambda table: first_age(table).between(first, last) & (everywhere | tampered(table))


def labelled(column, label):
    return lambda table: tampered(table) & (table[column] == label)


def relabelled(table, count, rows, share, **labels):
    """The table, with `share` of the count in the picked rows moved to these labels."""
    moved = table[count] * rows * share
    kept = table.assign(**{count: table[count] - moved})
    return added_up(stack(kept[kept[count] > 0], table.assign(**{count: moved}, **labels)[rows]))


def one_row(table):
    """Of the married at 30-34, or their first marriages or first births, in one year and region."""
    labels = {"conjugal_state": "married", "previous_status": "never_married", "birth_order": "1", "sex": "female"}
    rows = aged(30, 34)(table)
    for column in labels.keys() & set(table):
        rows &= table[column] == labels[column]
    return rows


NO_YEAR = without(COUNTS, "no 2011 in any table", EVERY_TABLE, lambda table: table.year == YEAR)
NO_ROW = {table: without(COUNTS, f"one row of {table} absent", [table], one_row) for table in EVERY_TABLE}
PEOPLE_ALONE = Variant("counts", "populations alone", {"populations": COUNTS.tables["populations"]})


def of_ages():
    for tables in (*([table] for table in EVERY_TABLE), EVERY_TABLE):
        what = tables[0] if len(tables) == 1 else "table"
        for first, last, queries in ((15, 19, WITH_PERIOD), (30, 34, WITH_BOTH), (45, 59, WITH_POOL)):
            variant = without(COUNTS, f"no {what} at {first}-{last} in one year", tables, aged(first, last))
            yield Loss(COUNTS, variant, {"age": range(first, last + 1)}, queries)
    for first, last in ((15, 19), (30, 34), (45, 59)):
        variant = without(COUNTS, f"no table at {first}-{last} in any year", EVERY_TABLE, aged(first, last, True))
        yield Loss(COUNTS, variant, {"age": range(first, last + 1)}, PLAIN)
    for table, count in zip(EVERY_TABLE, ("births", "population", "marriages", "divorces"), strict=True):
        rows = COUNTS.tables[table]
        yield Loss(COUNTS, NO_ROW[table])
        missing = rows.assign(**{count: rows[count].mask(one_row(rows))})
        yield Loss(COUNTS, COUNTS.but(f"one count of {table} missing", **{table: missing}), {}, WITH_PERIOD)


def of_years_and_members():
    for table in EVERY_TABLE:
        yield Loss(COUNTS, without(COUNTS, f"no {table} in 2011", [table], lambda rows: rows.year == YEAR))
        yield Loss(COUNTS, without(COUNTS, f"no {table} in one region", [table], lambda rows: rows.region == REGION))
    yield Loss(COUNTS, without(COUNTS, "no births in the first year", ["births"], lambda rows: rows.year == 2010))
    yield Loss(COUNTS, without(COUNTS, "no populations in one year of one region", ["populations"], tampered))
    yield Loss(COUNTS, without(COUNTS, "no table in one year of one region", EVERY_TABLE, tampered))
    yield Loss(COUNTS, NO_YEAR)
    men = labelled("sex", "male")
    yield Loss(COUNTS, without(COUNTS, "no men in one year", ["populations"], men), {"sex": {"male", "all"}})

    for table in ("births", "populations"):
        yield Loss(SERIES, without(SERIES, f"no {table} in 1995", [table], lambda rows: rows.year == 1995), {}, PLAIN)


def of_statuses():
    for table, count, column, label in (
        ("births", "births", "conjugal_state", "married"),
        ("births", "births", "conjugal_state", "cohabiting"),
        ("births", "births", "birth_order", "2"),
        ("populations", "population", "marital_status", "married"),
        ("populations", "population", "marital_status", "divorced"),
        ("marriages", "marriages", "previous_status", "never_married"),
    ):
        rows = labelled(column, label)
        taken = {column: {label}}
        unknown = {column: "unknown"}
        if table == "populations":
            taken["conjugal_state"] = {label}
            unknown["conjugal_state"] = "unknown"
        yield Loss(COUNTS, without(COUNTS, f"no {table} of {column} {label}", [table], rows), taken, WITH_PERIOD)
        share = 1 if label in ("cohabiting", "divorced") else 0.25
        hidden = relabelled(COUNTS.tables[table], count, rows(COUNTS.tables[table]), share, **unknown)
        yield Loss(
            COUNTS,
            COUNTS.but(f"{share:.0%} of {table} of {column} {label} unknown", **{table: hidden}),
            taken,
            WITH_POOL,
        )


def of_parities():
    people = PARITIES.tables["populations"]
    one = aged(30, 34)(people) & (people.parity == "1")
    missing = people.assign(population=people.population.mask(one))
    yield Loss(PARITIES, PARITIES.but("one parity's count missing", populations=missing), {}, WITH_PERIOD)
    yield Loss(PARITIES, PARITIES.but("one parity's row absent", populations=people[~one]), {}, WITH_POOL)
    last = aged(30, 34)(people) & (people.parity == "2+")
    yield Loss(PARITIES, PARITIES.but("the last parity's row absent", populations=people[~last]), {}, PLAIN)
    hidden = relabelled(people, "population", one, 0.25, parity="unknown")
    yield Loss(PARITIES, PARITIES.but("25% of one parity unknown", populations=hidden), {}, PLAIN)


def of_rates():
    for first, last in ((15, 19), (30, 34), (45, 49)):
        variant = without(RATES, f"no rates at {first}-{last} in one year", ["rates"], aged(first, last))
        yield Loss(RATES, variant, {"age": range(first, last + 1)}, PLAIN)
    yield Loss(RATES, without(RATES, "no rates in 2011", ["rates"], lambda rows: rows.year == YEAR), {}, PLAIN)
    rates = RATES.tables["rates"]
    for column in ("asfr", "marital_rate", "first_marriage_rate", "proportion_married"):
        missing = rates.assign(**{column: rates[column].mask(aged(30, 34)(rates))})
        yield Loss(RATES, RATES.but(f"one {column} missing", rates=missing), {}, PLAIN)


def of_histories():
    """A sample with fewer records is only another sample, so these take what the records show to be lacking."""
    for whole, first, last in ((REGISTER, 15, 19), (REGISTER, 30, 34), (SURVEY, 42, 49)):
        born = whole.tables["women"].birth_date
        tables = together(
            observed(whole.tables, 0, born + first * 12), observed(whole.tables, born + (last + 1) * 12, NEVER)
        )
        variant = whole.but(f"nobody observed at {first}-{last}", **tables)
        taken = {"age": range(first, last + 1), "birth_order": ORDERS - {"1", "all"}}
        yield Loss(whole, variant, taken, ("plain", "period", "age_width") if last == 49 else PLAIN, of_people=True)

    tables = together(observed(SURVEY.tables, 0, january(YEAR)), observed(SURVEY.tables, january(YEAR + 1), NEVER))
    yield Loss(
        SURVEY, SURVEY.but("nobody observed in 2011", **tables), {"year": {YEAR}, "year_from": {YEAR}}, WITH_PERIOD
    )

    unions = SURVEY.tables["unions"]
    undated = unions.assign(start_date=unions.start_date.mask(unions.woman_id % 4 == 0, UNKNOWN_DATE))
    yield Loss(SURVEY, SURVEY.but("some unions undated", unions=undated), {"union_status": UNION_STATUSES}, WITH_PERIOD)

    women, children, unions = (REGISTER.tables[name] for name in ("women", "children", "unions"))
    states = {"married", "cohabiting", "not_in_union"}
    statuses = {"married", "never_married", "previously_married"}
    taken = {"union_status": UNION_STATUSES, "conjugal_state": states, "marital_status": statuses}
    no_unions = Variant("register without unions", "whole", {"women": women, "children": children})
    no_children = Variant("register without children", "whole", {"women": women, "unions": unions})
    yield Loss(REGISTER, no_unions, taken, PLAIN, of_table=True)
    yield Loss(REGISTER, no_children, {"birth_order": ORDERS, "parity": range(1, 30)}, PLAIN, of_table=True)


def of_censuses():
    # A woman's age at the census stands for younger ages in the years before it.
    people = CENSUS.tables["households"]
    for first, last in ((30, 34), (42, 54)):
        gone = people.household_id[people.age.between(first, last)]
        variant = CENSUS.but(f"nobody at {first}-{last}", households=people[~people.household_id.isin(gone)])
        yield Loss(CENSUS, variant, {"age": range(first - 3, last + 1)}, PLAIN)
    taken = {"year": {YEAR}, "year_from": {YEAR}, "census_year": {YEAR}}
    yield Loss(CENSUS, CENSUS.but("no census in 2011", households=people[people.year != YEAR]), taken, WITH_PERIOD)
    hidden = tampered(people) & (people.household_id % 5 == 0)
    unknown = {column: np.where(hidden, "unknown", people[column]) for column in ("marital_status", "conjugal_state")}
    yield Loss(CENSUS, CENSUS.but("some statuses unknown", households=people.assign(**unknown)), {}, WITH_POOL)

    for name, condition, taken in (
        ("no mothers at 30", "mother_age == 30", {"age": range(26, 31)}),
        ("no mothers over 44", "45 <= mother_age < 99", {"age": range(41, 50)}),
        ("no children aged 1", "child_age == 1", {}),
        ("one row absent", "mother_age == 30 and child_age == 1", {}),
    ):
        table = MOTHER_CHILD.tables["mother_child"]
        lacking = table[~(table.eval(condition) & (table.region == REGION))]
        yield Loss(MOTHER_CHILD, MOTHER_CHILD.but(name, mother_child=lacking), taken)


def of_estimates():
    variant = without(ESTIMATE, "no 2011", ["surveys", "legal"], lambda rows: rows.year == YEAR)
    yield Loss(ESTIMATE, variant, {"year": {YEAR}}, WITH_PERIOD)
    for table in ("surveys", "legal"):
        variant = without(ESTIMATE, "no divorced", [table], lambda rows: rows.marital_status == "divorced")
        variant = replace(variant, dataset=f"estimate from partial {table}", may_be_refused=True)
        yield Loss(ESTIMATE, variant, {"marital_status": {"divorced"}, "margin": {"divorced"}}, PLAIN)


LOSSES = [
    *of_ages(),
    *of_years_and_members(),
    *of_statuses(),
    *of_parities(),
    *of_rates(),
    *of_histories(),
    *of_censuses(),
    *of_estimates(),
]
