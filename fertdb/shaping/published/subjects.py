"""Asks where a table's words say that its figures are of something or someone else than the load takes them for."""

import re
from dataclasses import replace
from itertools import takewhile

from fertdb.messages import flag, listed
from fertdb.shaping import headings
from fertdb.shaping.published import descriptions
from fertdb.shaping.published.descriptions import Description
from fertdb.shaping.questions import Questions
from fertdb.shaping.selection import Selection
from fertdb.shaping.tables import RATES, InputTable
from fertdb.vocabulary import phrases
from fertdb.vocabulary.breakdowns import without_parity
from fertdb.vocabulary.phrases import Phrase
from fertdb.vocabulary.senses import QUANTITIES, Fit, foreign_to


def check(selection: Selection, table: InputTable, questions: Questions) -> None:
    """The user's own --map is a confirmation."""
    for name in (name for name in table.numbers if name in selection.layout.positions):
        places = descriptions.of_figures(selection, table, name)
        if name in QUANTITIES:
            _check_counts(selection, table, name, places, questions)
        elif (
            name == "asfr" and not selection.mapper.mapped(table, name) and _heading(selection, name).casefold() != name
        ):
            _check_fertility(selection, places, questions)
    if "year" in selection.raw.inferred and any(
        "cohort" in one.says("aside") for one in descriptions.of_title(selection).phrases
    ):
        questions.ask(
            f"{selection.raw.name} speaks of cohorts, so its years may be those of birth, and fertdb needs calendar years. "
            f"If they are, confirm it: {_confirm(selection, 'year')}."
        )
    if "age" in selection.layout.positions and not selection.mapper.mapped(table, "age"):
        if table.name in ("births", "rates"):
            _check_parent(selection, table, questions)
        elif table.name in ("marriages", "divorces"):
            _check_spouse(selection, questions)
    if table.name == "divorces" and not selection.mapper.mapped(table, "age"):
        _check_age_at_divorce(selection, questions)


def _heading(selection: Selection, name: str) -> str:
    return headings.on_one_line(selection.raw.headings[selection.layout.positions[name]])


def _confirm(selection: Selection, name: str) -> str:
    return flag("map", f"{name}={_heading(selection, name)}")


def _starts_with_another(place: Description, name: str) -> bool:
    """As does "Divorces by duration of marriages"."""
    said = [piece.value for one in place.phrases for piece in one.pieces if piece.kind == "quantity"]
    return not foreign_to(name).isdisjoint(said[:1])


def _check_counts(
    selection: Selection, table: InputTable, name: str, places: list[Description], questions: Questions
) -> None:
    """The nearest words decide. A column of labels that holds something else has been asked about already."""
    readings = selection.layout.readings
    readings["figures"] = "counts (assumed)"
    for place in places:
        # No later check would show that divorces are rates, so a title that says so counts against their heading too.
        if readings["figures"] != "counts (assumed)" and not (
            name == "divorces" and any(sense.is_relative for sense in place.senses.values())
        ):
            continue
        if "parity" in selection.layout.positions:
            place = replace(place, lines={label: list(map(without_parity, own)) for label, own in place.lines.items()})
        fits = (
            {Fit.WRONG} if _starts_with_another(place, name) else {sense.fit(name) for sense in place.senses.values()}
        )
        if (
            Fit.WRONG in fits
            and place.position is None
            and not selection.mapper.mapped(table, name)
            and _is_otherwise(selection, name, place)
        ):
            words = listed(dict.fromkeys(f'"{one.text}"' for one in place.phrases if one.measuring), 3)
            questions.ask(
                f"{selection.raw.name}: {words} stands in {place.where}, so the figures may not be counts of {name}. Load the file as "
                f"the table that it is, such as with --rates. If they are such counts, confirm it: {_confirm(selection, name)}."
            )
            return
        if Fit.SUITS in fits and Fit.WRONG not in fits:
            readings["figures"] = f"counts (read from {place.where})"


def _is_otherwise(selection: Selection, name: str, place: Description) -> bool:
    """A title may name counts and rates of which the table has only the counts. Whole numbers show that."""
    sense = place.senses[""]
    if place.where == "the heading" or (sense.quantity & foreign_to(name) and not sense.is_relative):
        return True
    if not sense.is_relative:
        return bool(sense.quantity - {"population"})
    fraction = r"[.,]([1-9]|\d[1-9]|[1-9]0|\d{4,})$"
    figure = selection.text(selection.layout.positions[name])
    has_fractions = selection.connection.rows(
        f"from {selection.rows} where regexp_matches({figure}, '{fraction}') limit 1"
    )
    return bool(has_fractions) or not any(_names_counts(one, name) for one in place.phrases)


def _names_counts(phrase: Phrase, name: str) -> bool:
    """As does "Births and fertility rates", but neither "Births per 1,000 women" nor "Percentage of births"."""
    is_divided = phrase.says("per") or "percent" in phrase.says("measure")
    return "count" in phrase.says("measure") or bool(phrase.says("quantity") & QUANTITIES[name] and not is_divided)


def _check_fertility(selection: Selection, places: list[Description], questions: Questions) -> None:
    """Rates are taken for asfr only if they are of all women, at the ages of childbearing."""
    raw, positions = selection.raw, selection.layout.positions
    said = [
        one
        for place in places
        if len(place.lines) == 1 or "headings" in place.where
        for one in place.phrases
        if one.measuring
    ]
    narrower = [
        one.text
        for one in said
        if one.says("base") & {"status", "male"}
        or "part" in one.says("aside")
        or descriptions.part_of(one)
        or _starts_with_another(Description("", {"": [one.text]}), "asfr")
    ]
    unnamed = (own for own in ("age", "sex") if own in positions and "asfr" in raw.inferred)
    labels = [phrases.parse(text).labels for own in unnamed for text in selection.cells(positions[own])]
    if narrower or any(own.get("sex") == "male" or re.match(r"[6-9]\d", own.get("age", "")) for own in labels):
        why = f'says "{narrower[0]}"' if narrower else "has men or ages past 60"
        questions.ask(
            f"{raw.name} {why}, so its rates may not be those of all births to all women. If they are one of "
            f"{listed(RATES.numbers)}, say which: {flag('map', 'RATE=' + _heading(selection, 'asfr'))}."
        )


def _own_words(selection: Selection, name: str) -> list[Phrase]:
    """A column's heading, and the headings that it was taken out of."""
    at = selection.layout.positions.get(name)
    whole = None if at is None else selection.raw.parents.get(at)
    texts = [] if whole is None else [line for text in selection.cells(whole) for line in text.split("\n")]
    return [*descriptions.of_heading(selection, name).phrases, *map(phrases.parse, texts)]


def _whose(said: list[Phrase], kind: str, name: str) -> set[str]:
    """The parents or sexes that stand beside a column's name, as in "age of bride" and "father's age"."""
    found = set()
    for phrase in said:
        for clause in map(phrases.parse, re.split("[(),;]", phrase.text)):
            pieces = [piece for piece in clause.pieces if piece.kind != "filler"]
            for at in (at for at, piece in enumerate(pieces) if piece.kind == "name" and piece.value.endswith(name)):
                after = list(takewhile(lambda own: own.kind == kind, pieces[at + 1 :]))
                found |= {own.value for own in after or pieces[:at][-1:] if own.kind == kind}
    return found


def _check_parent(selection: Selection, table: InputTable, questions: Questions) -> None:
    title = descriptions.of_title(selection).phrases
    own = _own_words(selection, "age")
    parents = _whose(own, "parent", "age") or _whose(title, "parent", "age")
    if (parents or {parent for one in (*own, *title) for parent in one.says("parent")}) == {"father"}:
        questions.ask(
            f"{selection.raw.name} is by age of father, and fertdb needs the mother's. Get that table. If the ages are "
            f"mothers' all the same, confirm it: {_confirm(selection, 'age')}."
        )


def _check_spouse(selection: Selection, questions: Questions) -> None:
    """The age, the previous status and the sex must be those of one person."""
    layout = selection.layout
    of_age, of_status = (_whose(_own_words(selection, name), "sex", name[-6:]) for name in ("age", "previous_status"))
    sexes = (
        {phrases.parse(text).labels.get("sex") for text in selection.cells(layout.positions["sex"])}
        if "sex" in layout.positions
        else set()
    )
    if len(of_age) == 1 and (of_status | sexes) - {None} - of_age:
        questions.ask(
            f"{selection.raw.name} has the age of one spouse and the status or sex of the other. Get a table that has both "
            f"for the same person, or keep one sex with --where sex=VALUE. "
            f"If it is such a table, confirm it: {_confirm(selection, 'age')}."
        )


def _check_age_at_divorce(selection: Selection, questions: Questions) -> None:
    """Divorces are as often given by the years that the marriage lasted, or by the age at which it began."""
    raw, at = selection.raw, selection.layout.positions.get("age")
    own, title = _own_words(selection, "age"), descriptions.of_title(selection).phrases
    if at in raw.parents:  # fertdb gave that column its heading
        own = own[1:]
    is_by_age = at is not None and any("age" in one.says("name") for one in own)
    said = [*own, *title, *map(phrases.parse, raw.headings)]
    nearest = own if any(re.search("(?i)at (divorce|marriage)", one.text) for one in own) else title
    if not is_by_age and any("duration" in one.says("aside") for one in said):
        what = "the duration of the marriage"
    elif any(re.search(r"(?i)\bage\b.* at (the )?(time of )?marriage", one.text) for one in nearest):
        what = "age at marriage"
    else:
        return
    questions.ask(
        f"{raw.name} is by {what}, and fertdb needs divorces by age at the divorce. Get that table. "
        "If a column has those ages all the same, name it: --map age=HEADING."
    )
