"""Taking away something that a figure needs gives NULL or a note: never another bare figure, and never no row."""

from functools import cache

import pytest
from comparing import Faults, described, differing, figures, gathers_points, has_figure, identity, indexed, says_more
from law_study import MEASURES, takes
from losses import EVENTS, LOSSES
from simulated_tables import YEARS
from variants import QUERIES, WHOLES

pytest_plugins = ["law_fixtures"]
pytestmark = pytest.mark.xdist_group("laws")


@cache
def years_held(variant, region, sex):
    """The years of each published table, in one region or in all. A row for both sexes needs the men."""
    held = {}
    for name in variant.tables.keys() & {*EVENTS, "populations", "rates"}:
        table = variant.tables[name]
        own = (table.region == region) | (region == "all")
        own &= table.get("sex", "female") == ("female" if sex == "female" else "male")
        held[name] = set(table.year[own])
    return held


def is_of_few_people(row):
    """Records have such a row only if someone is in it, so it goes with the people who are taken away."""
    return bool(
        {"duration", "marital_status"} & row.keys() or row.get("married_in_year") or {"age", "factor"} <= row.keys()
    )


def may_vanish(loss, query, row, reads_events):
    """Whether the row is of the very thing taken away, of a key that none of its tables has, or outside the years of events."""
    if any(row.get(column) in values for column, values in loss.taken.items()):
        return True
    if row.get("factor") == "residual":  # it is there only if the other effects leave something over
        return True
    held = years_held(loss.variant, row["region"], row.get("sex", "female"))
    if not held:
        return is_of_few_people(row) or (row["year"] < YEARS[0] and "census_year" not in row)
    if not reads_events:
        held = {"populations": held["populations"]}

    leading = [held[name] for name in (EVENTS if reads_events else ["populations"]) if name in held]
    if "period" in QUERIES[query]:
        return not all(leading)
    if "year_from" in row and not all(row["year_from"] in years for years in leading):
        return True  # the year is compared with the last one that has events instead
    for year in {row["year"], row.get("year_from", row["year"])}:
        if not any(year in years for years in held.values()):
            return True
        if not all(years and min(years) <= year <= max(years) for years in leading):
            return True
    return False


def breaches(name, loss, query, whole, lacking, reads_events):
    keys, columns = identity(name, query), figures(name)
    found = indexed(lacking, keys)
    for key, before in indexed(whole, keys).items():
        after = found.get(key)
        if after == before:
            continue
        if after is None:
            if not may_vanish(loss, query, before, reads_events):
                yield f"no row: {described(before, keys)}"
            continue
        changed = [column for column in differing(name, after, before, columns) if after[column] is not None]
        counts_its_points = gathers_points(name) and after["points"] != before["points"]
        if changed and not counts_its_points and not says_more(after, before):
            column = changed[0]
            yield (
                f"bare figure: {column} went from {before[column]!r} to {after[column]!r} at {described(before, keys)}, "
                f"with the note {after.get('note')!r}"
            )


def by_duration_alone(name):
    rows = MEASURES[name].rows
    return "union_status" in rows and "age" not in rows


def makes_another_sample(loss, name):
    """A measure of whole lives needs no year or age to be observed. A loss of those only gives it other women."""
    of_whole_lives = name in ("median_ages", "event_table", "parity_progression")
    return of_whole_lives and (loss.of_people or "year" in loss.taken)


@pytest.mark.parametrize("name", MEASURES)
def test_a_loss_gives_null_or_a_new_note(study, of_people_alone, name):
    faults = Faults(name)
    felt = False
    for loss in LOSSES:
        if (
            loss.variant in study.refused
            or (loss.of_people and by_duration_alone(name))
            or makes_another_sample(loss, name)
        ):
            continue
        for query in loss.queries:
            if takes(name, query) and has_figure(name, study.rows(name, loss.whole, query)):
                whole, lacking = study.rows(name, loss.whole, query), study.rows(name, loss.variant, query)
                if whole == lacking or (loss.of_table and not lacking):
                    continue
                felt = True
                faults.add(
                    loss.variant, query, breaches(name, loss, query, whole, lacking, name not in of_people_alone)
                )
    faults.assert_none()
    assert felt, f"No loss touches {name}."


def unexplained(name, query, rows):
    columns = figures(name)
    for row in rows:
        if not row.get("note"):
            for column in columns:
                # Each birth order has its own change in age, and their sum has none.
                inapplicable = column == "age_change" and row["birth_order"] == "all"
                if column in row and row[column] is None and not inapplicable:
                    yield f"bare NULL: {column} at {described(row, identity(name, query))}"


@pytest.mark.parametrize("name", MEASURES)
def test_a_null_figure_has_a_note(study, name):
    faults = Faults(name)
    for variant, query in study.asked:
        if takes(name, query):
            faults.add(variant, query, unexplained(name, query, study.rows(name, variant, query)))
    faults.assert_none()


@pytest.mark.parametrize("name", MEASURES)
def test_every_figure_is_given_by_some_whole_source(study, name):
    """Otherwise the laws would hold of it for want of anything to compare."""
    asked = [(variant, query) for variant, query in study.asked if variant in WHOLES and takes(name, query)]
    rows = [row for variant, query in asked for row in study.rows(name, variant, query)]
    assert rows, f"No simulated source supports {name}."
    never = [column for column in figures(name) if column in rows[0] and all(row[column] is None for row in rows)]
    assert not never, f"No simulated source gives {name} its {never}."
