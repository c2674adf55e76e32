"""Finds a life table's columns. Its Lx and lx differ only by case, which no other heading does."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.messages import listed
from fertdb.reading.raw import RawTable
from fertdb.shaping import headings
from fertdb.shaping.mapping import Mapper
from fertdb.shaping.published import mending
from fertdb.shaping.questions import Questions
from fertdb.shaping.staging import Staged, Stager
from fertdb.shaping.tables import LIFE_FUNCTIONS, LIFE_TABLE, ON_RADIX_1, Column
from fertdb.vocabulary import phrases

_SYMBOLS = {
    "person_years": re.compile(r"(?<![A-Za-z])(?:[nN\d]?_?L[ _(]?x|nlx|NLX)(?![A-Za-z])"),
    "survivors": re.compile(r"(?<![A-Za-z\d])l[ _(]?x(?![A-Za-z])"),
}
_AGES = ("age", "x", "agex", "exactage", "exactagex", "ageinterval", "agegrpstart")


def functions(raw: RawTable) -> dict[str, list[int]]:
    """The columns whose headings have the symbol Lx or lx. Of both sexes side by side, the women's."""
    found = {}
    for name, symbol in _SYMBOLS.items():
        own = [at for at, heading in enumerate(raw.headings) if symbol.search(unicodedata.normalize("NFKC", heading))]
        if own:
            found[name] = [at for at in own if _sexes([raw.headings[at]]) == {"female"}] or own
    return found


def _sexes(lines: Sequence[str]) -> set[str]:
    said = [phrases.parse(line) for line in lines]
    both = {"all" for one in said if "all" in one.says("general") and "sex" in one.says("name")}
    return both.union(*(one.says("sex") for one in said))


def stage(
    connection: Connection, raw: RawTable, mapper: Mapper, dimensions: Sequence[Column], questions: Questions
) -> Staged:
    """A table that has its survival on a radix of 1 is read without its other functions."""
    found = mapper.candidates(raw, LIFE_TABLE, [*LIFE_TABLE.names, *(column.name for column in dimensions)])
    if found.keys().isdisjoint(ON_RADIX_1):
        taken = {at for own in found.values() for at in own}
        found = {name: own for name, own in functions(raw).items() if taken.isdisjoint(own)} | found
    else:
        needless = {"person_years", "survivors", *(key for key in ("region", "year", "sex") if found.get(key, [])[1:])}
        found = {name: own for name, own in found.items() if name not in needless or mapper.mapped(LIFE_TABLE, name)}
    last_lines = [headings.bare_key(heading.rpartition("\n")[2]) for heading in raw.headings]
    if "age" not in found and (own := [at for at, line in enumerate(last_lines) if line in _AGES]):
        found["age"] = own
    for name, own in found.items():
        if len(own) > 1 and not (name == "age" and _are_alike(connection, raw, own)):
            shown = listed(headings.with_letter(raw, at) for at in own)
            symbol = next((symbol for symbol, meant in LIFE_FUNCTIONS.items() if meant == name), name)
            raise InputError(
                f"{raw.name}: {symbol} could be any of the columns {shown}. Choose one: --map {symbol}=HEADING."
            )
    if found.keys().isdisjoint(LIFE_TABLE.numbers) and mapper.constants(LIFE_TABLE).keys().isdisjoint(ON_RADIX_1):
        raise InputError(
            f"{raw.name} has neither child_survival nor female_survival, nor Lx or lx; the columns here are "
            f"{listed(raw.headings)}.\nName the column that holds one, as in --map Lx=HEADING or --map child_survival=HEADING."
        )
    raw = replace(raw, roles={name: own[0] for name, own in found.items()})
    return _Stager(connection, raw, LIFE_TABLE, mapper, dimensions, questions).stage()


def _are_alike(connection: Connection, raw: RawTable, positions: Sequence[int]) -> bool:
    """The sexes side by side may each have a column of ages."""
    differ = " or ".join(f"c{positions[0]} is distinct from c{at}" for at in positions[1:])
    return not connection.rows(f"select 1 from {raw.relation} where {differ} limit 1")


class _Stager(Stager):
    def _filter(self) -> None:
        super()._filter()
        mending.mend_labels(self.selection)
        layout = self.layout
        if "sex" in layout.given or not layout.given.isdisjoint(ON_RADIX_1):
            return
        own = [self.raw.headings[at] for name, at in layout.positions.items() if name in self.table.numbers]
        said = _sexes(own) or _sexes(self.raw.hints.title)
        layout.readings["sex"] = "female (read from its words)" if said == {"female"} else "female (assumed)"
        is_chosen = "female" in said and any(self.mapper.mapped(self.table, name) for name in self.table.numbers)
        if said - {"female"} and not is_chosen:
            self.questions.ask(
                f"{self.raw.name} speaks of men or of both sexes, and fertdb needs the women's life table. "
                "If the figures are women's, confirm it: --set life_table.sex=female."
            )
