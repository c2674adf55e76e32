"""Fills the columns that a table lacks from what its heading and title say, such as its one year or its one sex."""

from fertdb.messages import flag
from fertdb.shaping import headings
from fertdb.shaping.published import descriptions
from fertdb.shaping.published.compounds import FACET_OF
from fertdb.shaping.published.descriptions import Description
from fertdb.shaping.questions import Questions
from fertdb.shaping.selection import Selection
from fertdb.shaping.tables import InputTable
from fertdb.vocabulary import phrases
from fertdb.vocabulary.labels import ALL


def supply(selection: Selection, table: InputTable, questions: Questions) -> None:
    layout = selection.layout
    counts = [name for name in table.numbers if name in layout.positions]
    heading = descriptions.of_heading(selection, counts[0] if len(counts) == 1 else "")
    places = [heading, descriptions.of_title(selection)]
    if "year" not in layout.given:
        _year(selection, table, places)
    if "sex" in table.names:
        _sex(selection, table, [heading, descriptions.of_heading(selection, "age"), places[1]], questions)
    if "previous_status" in table.names and "previous_status" not in layout.given:
        for place in places:
            if {kind for one in place.phrases for kind in one.says("quantity")} - {"population"} == {"first_marriages"}:
                _give(selection, "previous_status", "never_married", place)
    for name in ("age", "marital_status", "previous_status"):
        said = {one.labels.get(name if name == "age" else "status") for one in heading.phrases if not one.rest} - {None}
        if (
            name in table.names
            and name not in layout.given
            and len(said) == 1
            and not selection.mapper.mapped(table, counts[0])
        ):
            _give(selection, name, str(said.pop()), heading)
    _part(selection, table, places[1], questions)
    if (
        "age" in table.names
        and "age" not in layout.given
        and table.name != "rates"
        and _has_no_ages(selection, places[1])
    ):
        layout.constants["age"] = "Total"
        selection.raw.hints.remarks.append("the table has no ages, so its figures are taken as totals over all ages")


def _give(selection: Selection, name: str, value: str, place: Description) -> None:
    if name not in selection.layout.given:
        selection.layout.constants[name] = value
        selection.raw.hints.remarks.append(f"{name} is {value}, as {place.where} says")


def _year(selection: Selection, table: InputTable, places: list[Description]) -> None:
    kinds = ("year", "day") if table.count == "population" else ("year",)
    for place in places:
        dated = [one for one in place.phrases if "cohort" not in one.says("aside")]
        # A line such as "Period: 2019" comes before the span of the whole series.
        for lines in ([one for one in dated if not one.rest and "year" in one.says("name")], dated):
            times = [time for one in lines for time in one.times if time.year]
            if len({time.year for time in times}) == 1 and all(time.kind in kinds for time in times):
                _give(selection, "year", str(times[0].year), place)


def _sex(selection: Selection, table: InputTable, places: list[Description], questions: Questions) -> None:
    """A table that was made for fertdb is of women. One that was not must say so."""
    layout, raw = selection.layout, selection.raw
    if "sex" in layout.given:
        is_set = "sex" in layout.constants
        layout.readings["sex"] = (
            f"{layout.constants['sex']} ({'--set' if 'sex' in selection.mapper.constants(table) else 'read from the format'})"
            if is_set
            else "read from its labels"
        )
        return
    is_doubtful = _is_an_offices(selection, table)
    for place in places:
        # "Man" is more often part of a name.
        said = {
            own.value
            for one in place.phrases
            for own in one.pieces
            if own.kind == "sex" and one.text[own.start : own.end] != "Man"
        }
        if len(said) == 1:
            layout.constants["sex"] = said.pop()
            layout.readings["sex"] = f"{layout.constants['sex']} (read from {place.where})"
            return
        if said or any({"sex"} <= one.says("name") and ALL in one.says("general") for one in place.phrases):
            is_doubtful = True
            break
    layout.readings["sex"] = "female (assumed)"
    is_of_mothers = table.name == "rates" and not layout.positions.keys() & {
        "first_marriage_rate",
        "proportion_married",
    }
    is_of_mothers |= "parity" in layout.positions and not said
    is_filtered = any(phrases.parse(text).says("sex") for wanted in layout.filters.values() for text in wanted)
    if is_doubtful and not is_of_mothers and not is_filtered and table.columns[table.names.index("sex")].default:
        questions.ask(
            f"{raw.name} does not show whether its figures are for women, for men or for both. Name the column that does, "
            f"{flag('map', 'sex=HEADING')}, or say which, female, male or total: --set sex=VALUE."
        )
    elif (raw.hints.title or raw.hints.dimensions) and not is_of_mothers and not is_filtered:
        raw.hints.remarks.append(
            "nothing in the file says that its figures are for women; if they are not, add --set sex=VALUE"
        )


def _is_an_offices(selection: Selection, table: InputTable) -> bool:
    """Offices count both sexes unless they say otherwise. Their tables show by foreign or lacking headings, or by babies."""
    raw, positions = selection.raw, selection.layout.positions
    if raw.inferred & {"age", "year"} or "age" not in selection.layout.given:
        return True
    unmapped = (name for name in ("age", "year") if name in positions and not selection.mapper.mapped(table, name))
    if any(headings.is_foreign(raw.headings[positions[name]]) for name in unmapped):
        return True
    is_named = any(headings.key(raw.headings[positions[name]]) == name for name in table.numbers if name in positions)
    if is_named or "age" not in positions or not (raw.hints.title or raw.hints.dimensions):
        return False
    return any(phrases.parse(text).labels.get("age") in ("0", "Under 5") for text in selection.cells(positions["age"]))


def _part(selection: Selection, table: InputTable, title: Description, questions: Questions) -> None:
    """A table of "births outside marriage" must not be stored as all births."""
    layout = selection.layout
    for line in (line for line in title.phrases if line.says("quantity", "sex", "birth_order")):
        for facet, label in descriptions.part_of(line).items():
            names = [name for name in table.names if FACET_OF.get(name) == facet and name != "previous_status"]
            if not names or not layout.given.isdisjoint(names):
                continue
            if line.rest and table.count in selection.raw.headings:
                selection.raw.hints.remarks.append(
                    f'the title has "{label}"; if the figures are only for that, add --set {names[0]}=VALUE'
                )
            elif line.rest:
                questions.ask(
                    f'{selection.raw.name}: the title says "{line.text}", so the figures may be only for {label}. '
                    f"Say what they are for, which may be total: --set {names[0]}=VALUE."
                )
            else:
                _give(selection, names[0], label, title)
        if (
            table.name == "births"
            and line.says("sex") == {"male"}
            and not line.rest
            and not selection.mapper.mapped(table, "births")
        ):
            questions.ask(
                f'{selection.raw.name}: the title says "{line.text}". Get the table of boys and girls together.'
            )


def _has_no_ages(selection: Selection, title: Description) -> bool:
    """Only a table whose columns are all accounted for, and whose title speaks of no ages, is one of totals."""
    raw, layout = selection.raw, selection.layout
    is_published = bool(raw.hints.dimensions or raw.inferred)
    speaks_of_ages = any(one.labels.get("age") or "age" in one.says("name") for one in title.phrases)
    varying = [
        at for at in layout.ignored if raw.headings[at] not in raw.hints.dimensions and len(selection.cells(at)) > 1
    ]
    return (
        is_published
        and not varying
        and not (speaks_of_ages and not raw.hints.format.startswith(("PC-Axis", "JSON-stat")))
    )
