"""Pooling or grouping by option equals loading the same counts already added up."""

import pandas as pd
import pytest
from comparing import (
    Faults,
    counts_of,
    described,
    differences,
    figures,
    gathers_points,
    has_figure,
    has_states,
    identity,
    indexed,
)
from law_study import MEASURES, as_rows, takes
from simulated_tables import YEARS
from sums import SUMS, UNSUMMABLE
from variants import CENSUS, MOTHER_CHILD, QUERIES, RATES

pytest_plugins = ["law_fixtures"]
pytestmark = pytest.mark.xdist_group("laws")


def adds_up(name, query):
    return takes(name, query) and not (gathers_points(name) and query != "ages")


def projects_back(name):
    """Whether the measure's years are those before a census, which no load can add up."""
    return "census_year" in MEASURES[name].rows


def has_no_layers(name):
    """Whether years laid over each other would be other data. They lack the women over 50, whose wait for a birth goes on."""
    return projects_back(name) or name == "parity_progression"


def both_sides(study, name, case):
    """The rows that the option gives, and those that it should."""
    found = study.rows(name, case.parts, case.query)
    expected = study.rows(name, case.added, case.added_query, between_regions="period" in QUERIES[case.query])
    if "education" not in QUERIES[case.query].get("pool", ()):
        groups = {row["education"] for row in expected}
        found = [row for row in found if row["education"] in groups or not groups]
    if case.added.dataset == "counted records":
        # Records and tables differ in which rows they have for statuses and orders with nothing to count.
        keys, columns = identity(name, case.query), figures(name)
        expected = [row for row in expected if any(map(row.get, columns))]
        counted = indexed(expected, keys)
        found = [row for key, row in indexed(found, keys).items() if key in counted]
    return found, expected


@pytest.mark.parametrize("name", MEASURES)
def test_an_option_gives_what_the_added_counts_give(study, name):
    faults = Faults(name)
    exercised = set()
    for case in SUMS:
        if not adds_up(name, case.query) or (has_no_layers(name) and "period" in QUERIES[case.query]):
            continue
        if case.added.dataset == "counted records" and (has_states(name) or name == "cohort_fertility"):
            continue  # these counts lack the records' union states, parities and Lexis triangles
        found, expected = both_sides(study, name, case)
        if not has_figure(name, expected):
            continue
        exercised |= set(QUERIES[case.query])
        columns = [*figures(name), "age_width", "unweighted_exposure"]
        # Published counts know nothing of the sample, and these have no divorces.
        if case.added.dataset == "counted records":
            columns = [column for column in columns if column not in ("se", "unweighted_exposure", "atfr_with_divorce")]
        faults.add(case.parts, case.query, differences(name, found, expected, identity(name, case.query), columns))
    faults.assert_none()

    untested = {"period", "pool", "age_width", "ages"} & set(MEASURES[name].options) - exercised
    if (
        name == "cohort_parity"
    ):  # it has no figure for ages that start at 20: test_cohorts.py has the HFD's at 25 and 39
        untested -= {"ages"}
    # No counts by period give a median: test_survey_reports.py has its age groups from the DHS Program's code.
    covered_below = name in ("own_children_tfr", "unique_and_multiple", "median_ages", "parity_progression") or (
        counts_of(name) and "age" in MEASURES[name].rows
    )
    if not (gathers_points(name) or covered_below):
        assert not untested, f"No source gives {name} a figure with {untested}."


def added_in_pandas(name, rows, query):
    """A measure's counts, added up over the period, kept to the ages or put in five-year groups."""
    frame = pd.DataFrame(rows)
    if query == "period":
        frame = frame[frame.year.isin(YEARS)]
    elif query == "ages":
        frame = frame[frame.age.between(*QUERIES[query]["ages"])]
    else:
        frame["age"] = frame.age // 5 * 5
    keys = [column for column in identity(name, query) if column in frame]
    return frame.groupby(keys, as_index=False, dropna=False)[counts_of(name)].sum()


@pytest.mark.parametrize("name", [name for name in MEASURES if counts_of(name)])
def test_counts_that_no_load_can_add_up_are_the_sums_of_their_rows(study, name):
    faults = Faults(name)
    for whole in UNSUMMABLE:
        rows = study.rows(name, whole, "plain")
        # A table with states keeps its single ages.
        for query in ("period", "ages") if has_states(name) else ("period", "age_width", "ages"):
            if takes(name, query) and has_figure(name, rows) and (query == "period" or "age" in rows[0]):
                expected = as_rows(added_in_pandas(name, rows, query))
                found = study.rows(name, whole, query)
                faults.add(whole, query, differences(name, found, expected, identity(name, query), counts_of(name)))
    faults.assert_none()


@pytest.mark.parametrize("query", ["period", "age_width", "ages"])
@pytest.mark.parametrize("whole", [CENSUS, MOTHER_CHILD], ids=str)
def test_the_tfr_before_a_census_is_that_of_the_added_counts(study, whole, query):
    name, keys = "own_children_tfr", identity("own_children_tfr", query)
    cells = added_in_pandas("own_children", study.rows("own_children", whole, "plain"), query)
    cells["tfr"] = QUERIES[query].get("age_width", 1) * cells.births / cells.exposure
    expected = as_rows(cells.groupby(keys, as_index=False).tfr.sum())
    faults = Faults(name)
    faults.add(whole, query, differences(name, study.rows(name, whole, query), expected, keys, ["tfr"]))
    faults.assert_none()


@pytest.mark.parametrize("query", ["age_width", "ages"])
def test_unique_births_are_grouped_as_in_ctfr(study, query):
    name = "unique_and_multiple"
    expected = [row | {"ctfr_unique": row["ctfr"]} for row in study.rows("ctfr", CENSUS, query)]
    faults = Faults(name)
    faults.add(
        CENSUS,
        query,
        differences(name, study.rows(name, CENSUS, query), expected, identity(name, query), ["ctfr_unique"]),
    )
    faults.assert_none()


def added_rates(name, query, rows):
    """A life table starts from 1 whatever its rates, so that one figure may stay."""
    for row in rows:
        for column in figures(name):
            if row.get(column) not in (None, 1):
                yield f"rates added: {column} is {row[column]!r} at {described(row, identity(name, query))}"


@pytest.mark.parametrize("name", MEASURES)
def test_published_rates_are_never_added_up(study, name):
    faults = Faults(name)
    for query in ("period", "pool region"):
        if adds_up(name, query):
            faults.add(RATES, query, added_rates(name, query, study.rows(name, RATES, query)))
    faults.assert_none()
