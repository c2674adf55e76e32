"""What some lines of text say that a figure is, and whether that suits a column of fertdb."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum

from fertdb.vocabulary import phrases

QUANTITIES = {
    "births": {"births"},
    "population": {"population"},
    "marriages": {"marriages", "first_marriages"},
    "divorces": {"divorces"},
}


def foreign_to(column: str) -> set[str]:
    """The quantities that seldom stand in a title, unless the figures are of them and not of this column."""
    return {"other", "divorces"} - {column}


class Fit(IntEnum):
    WRONG = 0
    OUTRANKED = 1  # right only for want of better, as is "Number" for a rate
    SILENT = 2
    SUITS = 3


@dataclass(frozen=True)
class Sense:
    """Each field has the values that seeds/words.csv gives to the words of its kind."""

    quantity: frozenset[str]
    measure: frozenset[str]
    per: frozenset[str]
    multiplier: frozenset[str]
    as_of: frozenset[str]
    base: frozenset[str]

    @classmethod
    def of(cls, lines: Iterable[str]) -> "Sense":
        parsed = [phrases.parse(line) for line in lines]
        said = {kind: frozenset[str]().union(*(one.says(kind) for one in parsed)) for kind in cls.__annotations__}
        said["as_of"] |= {time.as_of for one in parsed for time in one.times if time.as_of}
        return cls(**said)

    @property
    def is_relative(self) -> bool:
        """A rate, a share or the like, as against a count."""
        return bool(self.measure - {"count"})

    def fit(self, column: str) -> Fit:
        if own := QUANTITIES.get(column):
            if self.is_relative or (self.quantity and not self.quantity & own):
                return Fit.WRONG
            return Fit.SUITS if (self.quantity or self.measure) and self.quantity <= own else Fit.SILENT
        if column != "asfr":
            return Fit.SILENT
        of_others = self.quantity - {"population"} and "births" not in self.quantity and "fertility" not in self.measure
        if self.measure & {"other", "percent"} or of_others or self.base & {"status", "male"}:
            return Fit.WRONG
        return Fit.SUITS if self.is_relative else Fit.OUTRANKED if self.quantity or self.measure else Fit.SILENT


def title_lines(title: Iterable[str], notes: Iterable[str] = ()) -> list[str]:
    """What describes a table: its title up to any word about its source, and the notes that are wholly understood."""
    lines = []
    for line in (part for text in title for part in text.split("\n")):
        phrase = phrases.parse(line)
        end = min((piece.start for piece in phrase.pieces if piece.kind == "updated"), default=len(phrase.text))
        lines.append(phrase.text[:end].strip(" ,;:("))
    for note in map(phrases.parse, notes):
        if not (note.rest or note.labels or note.says("updated")) and note.says("multiplier", "per", "as_of"):
            lines.append(note.text)
    return [line for line in dict.fromkeys(lines) if line and "://" not in line]
