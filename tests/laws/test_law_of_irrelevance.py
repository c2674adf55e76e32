"""An irrelevant row, the order of rows and the scale of weights change nothing."""

import pytest
from comparing import Faults, counts_of, differences, has_figure, identity, sentences, without_numbers
from irrelevances import IRRELEVANCES
from law_study import MEASURES, takes

pytest_plugins = ["law_fixtures"]
pytestmark = pytest.mark.xdist_group("laws")


def concerned(rows, only):
    for column, values in only.items():
        rows = [row for row in rows if column not in row or row[column] in values]
    return rows


def scaled(name, row, scale):
    """The row with its weighted counts multiplied. A note may quote them, so its numbers go."""
    counts = {column: row[column] * scale for column in counts_of(name) if row[column] is not None}
    return row | counts | {"note": "; ".join(sorted(map(without_numbers, sentences(row))))}


@pytest.mark.parametrize("name", MEASURES)
def test_what_is_irrelevant_changes_no_figure_and_no_note(study, of_people_alone, name):
    faults = Faults(name)
    exercised = False
    for case in IRRELEVANCES:
        if case.past_50 and name in of_people_alone:
            continue
        for query in case.queries:
            if not takes(name, query) or not has_figure(name, study.rows(name, case.whole, query)):
                continue
            exercised = True
            expected = concerned(study.rows(name, case.whole, query), case.only)
            found = concerned(study.rows(name, case.variant, query), case.only)
            if case.scale != 1:
                expected = [scaled(name, row, 1) for row in expected]
                found = [scaled(name, row, 1 / case.scale) for row in found]
            columns = list(MEASURES[name].columns)
            faults.add(case.variant, query, differences(name, found, expected, identity(name, query), columns))
    faults.assert_none()
    assert exercised, f"No source gives {name} a figure."
