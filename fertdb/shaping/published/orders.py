"""Finds birth orders or parities that run across some of a table's columns, beside other figures."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from fertdb.reading.raw import RawTable
from fertdb.shaping import headings, specs
from fertdb.shaping.mapping import Mapper
from fertdb.shaping.published import figures
from fertdb.shaping.published.frame import HEADING, Frame
from fertdb.shaping.tables import BIRTH_ORDER, PARITY, InputTable
from fertdb.vocabulary import breakdowns
from fertdb.vocabulary.labels import ALL

_GROUP = r"\d\d? ?\D{1,5} ?\d\d?( \D+)?"


@dataclass(frozen=True)
class Across:
    """heading: that of the column which is to hold the labels
    labels: the heading of each column of figures -> what else it says, and its label
    """

    heading: str
    labels: Mapping[str, tuple[str, str]]


def as_told(raw: RawTable, table: InputTable, mapper: Mapper, names: list[str]) -> Across | None:
    """In --map 'birth_order=bo*', the star stands for the label."""
    for _, column, pattern in mapper.maps(table):
        if column in (BIRTH_ORDER.name, PARITY.name) and column in names and pattern.count("*") == 1:
            own = ["".join(figures.lines(heading)[-1:]) for heading in raw.headings]
            sets = {} if headings.positions(raw, pattern) else specs.sets_of(pattern, own)
            if sets:
                return Across(pattern, {raw.headings[at]: ("", label) for label, found in sets.items() for at in found})
    return None


def of_parities(raw: RawTable, table: InputTable, mapper: Mapper) -> Across | None:
    """Columns for 0, 1 and more children. Bare numbers are those only if some words say so, and they end below the ages of mothers."""
    is_titled = any(map(breakdowns.speaks_of_parity, (*raw.hints.title, *raw.headings)))
    if not is_titled and not any(map(breakdowns.speaks_of_children, raw.headings)):
        return None
    levels = {heading: figures.lines(heading) for heading in raw.headings if figures.lines(heading)}
    read = {heading: label for heading, own in levels.items() if (label := breakdowns.parity_or_none(own[-1]))}
    counted = [heading for heading, label in read.items() if label[0].isdecimal()]
    is_worded = any(breakdowns.speaks_of_children(levels[heading][-1]) for heading in counted)
    named = mapper.candidates(raw, table, table.names)
    are_ages = any(headings.reads_as(_past_any_parity, heading) for heading in raw.headings)
    if not {"0", "1"} <= set(read.values()) or not (is_worded or (is_titled and not are_ages)):
        return None
    # A group such as 5-6 is no parity, but is to be asked about, and not passed over.
    read |= {
        heading: own[-1] for heading, own in levels.items() if heading not in read and re.fullmatch(_GROUP, own[-1])
    }
    found: dict[str, tuple[str, str]] = {}
    for heading, own in levels.items():
        is_count = any(raw.headings[at] == heading for at in named.get(table.count or "", ()))
        if heading in read or is_count:
            above = "\n".join(line for line in own[:-1] if not breakdowns.names_parities(line) and line != own[-1])
            entry = (above, "Total" if is_count or read[heading] == ALL else own[-1])
            if entry[1] != "Total" or entry not in found.values():
                found[heading] = entry
    aboves = {found[heading][0] for heading in counted}
    if len(aboves) == 1:  # a total may stand outside the heading that spans the parities
        found = {heading: (min(aboves), label) for heading, (above, label) in found.items() if above in ("", *aboves)}
    return Across(PARITY.name, found)


def _past_any_parity(text: str) -> str:
    return text if text.isdecimal() and int(text) > 30 else ALL


def columns(frame: Frame, across: Across) -> list[int]:
    return [at for at in frame.columns if frame.raw.headings[at] in across.labels]


def lengthen(frame: Frame, across: Across) -> None:
    found = columns(frame, across)
    above, labels = zip(*(across.labels[frame.raw.headings[at]] for at in found), strict=True)
    figures.stack(frame, found, {HEADING: above, across.heading: labels})
    frame.remark(f"{across.heading} runs across {len(found)} columns")
