"""What a figure is, when two are the same, and how a fault is worded."""

import math
import re

import pytest
from law_study import MEASURES
from variants import QUERIES

# Columns that say what a row covers. Any other column but the keys and the note is a figure.
DESCRIPTIONS = {"age_width", "age_from", "age_to", "cohort", "compared_with", "married_in_year_to", "published"}
DESCRIPTIONS |= {"rate_age_from", "rate_age_to", "year_to", "points", "unweighted_exposure", "unweighted_cases"}
DESCRIPTIONS |= {"unweighted_at_risk"}
# Figures that are numbers of people or events: they add up, and they scale with the weights.
WEIGHTED_COUNTS = {"births", "exposure", "person_years", "population", "cohabiting", "adults", "at_risk"}


def figures(name):
    measure = MEASURES[name]
    return [column for column in measure.columns if column not in {*measure.rows, *DESCRIPTIONS, "note"}]


def has_states(name):
    """Whether the measure takes one woman through unions or parities."""
    return "state" in MEASURES[name].rows or name == "parity_table"


def counts_of(name):
    """Those of its figures that are weighted counts. The births of a table with states are per woman."""
    return [
        column for column in figures(name) if column in WEIGHTED_COUNTS - ({"births"} if has_states(name) else set())
    ]


def has_figure(name, rows):
    columns = figures(name)
    return any(row.get(column) is not None for row in rows for column in columns)


def gathers_points(name):
    """Whether the measure takes years and members as points of a fit, and adds nothing up."""
    return "points" in MEASURES[name].columns


def identity(name, query):
    """The columns that tell a variant's rows apart. Where years are taken together, `year` is only the first found."""
    options = QUERIES[query]
    together = set(options.get("pool", ()))
    if "period" in options or gathers_points(name):
        together |= {"year", "year_from"}
    return [column for column in ("region", "education", "year", *MEASURES[name].rows) if column not in together]


def indexed(rows, columns):
    return {tuple(map(row.get, columns)): row for row in rows}


def same(name, one, other):
    if one is None or other is None or isinstance(one, str):
        return one == other
    tolerance = 1e-4 if MEASURES[name].fit else 1e-9  # a fit stops when it is near enough
    return math.isclose(one, other, rel_tol=tolerance, abs_tol=tolerance / 100)


def differing(name, row, expected, columns):
    if row == expected:
        return []
    return [column for column in columns if not same(name, row.get(column), expected.get(column))]


def differences(name, found, expected, keys, columns):
    """A fault for each row that only one side has, and for each of `columns` in which a row differs."""
    found, expected = indexed(found, keys), indexed(expected, keys)
    for key, row in expected.items():
        if key not in found:
            yield f"no row: {described(row, keys)}"
            continue
        for column in differing(name, found[key], row, columns):
            yield f"differs: {column} is {found[key].get(column)!r}, not {row.get(column)!r}, at {described(row, keys)}"
    for key, row in found.items():
        if key not in expected:
            yield f"extra row: {described(row, keys)}"


def sentences(row):
    return set(filter(None, (row.get("note") or "").split("; ")))


def without_numbers(text):
    return re.sub(r"\d[\d,.]*(e[+-]?\d+)?", "#", text)


def says_more(row, whole):
    """Whether the note has a sentence that the whole data's lacks. A sample that was thin already is no news."""

    def said(row):
        return {without_numbers(sentence) if "thin sample" in sentence else sentence for sentence in sentences(row)}

    return bool(said(row) - said(whole))


def described(row, keys):
    return ", ".join(f"{column}={row[column]}" for column in keys if row.get(column) is not None)


class Faults:
    """Gathers a measure's faults, so that one failure names every variant that breaks the law."""

    def __init__(self, name):
        self.name = name
        self.lines = []

    def add(self, variant, query, faults):
        faults = list(faults)
        if faults:
            self.lines.append(f"{self.name} | {variant} | {query} | {faults[0]} ({len(faults)} in all)")

    def assert_none(self):
        if self.lines:
            pytest.fail("\n".join(self.lines), pytrace=False)
