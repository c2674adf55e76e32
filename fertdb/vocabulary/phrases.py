"""Takes a heading, a label or a line of a title apart into what its words say.

"Live births per 1,000 women aged 20-24 (urban)" says a quantity, a rate per 1,000 and an age, and leaves "urban".
"""

import re
import unicodedata
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from fertdb.resources import seed
from fertdb.vocabulary import ages, labels, times
from fertdb.vocabulary.labels import ALL, BadLabel, Reader

# What a figure can be broken down by.
FACETS = ("age", "year", "status", "sex", "birth_order")
# The kinds of word that say what a figure is.
MEASURING = ("quantity", "measure", "per", "multiplier", "as_of")

_LONGEST = 600  # characters; the rest of a longer text is not looked at
_IDEOGRAPH = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7a3"
_WORD = re.compile(rf"[{_IDEOGRAPH}]|[^\W\d_{_IDEOGRAPH}]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_MARKS = re.compile(
    r"\[(?:notes? )?[\d, ]+\]|\[[a-z]\]|\([+*]?[A-Za-z|]\)|\(\d\d?\)|\\\d\d?|(?<=[a-z]{3})\d\b(?![-–+ ]*\d)|(?<=[^\w (]|[^\W\d])\d\)$"
    r"|(?<=[A-Z|]\))\d\d?(?:,\d\d?)*$|['’]s\b|<[^<>\d]+>"
)
_ROUND = re.compile(
    r"(?<![\w.,-])1(?:0{2,6}|0{0,2}(?:[ ,.'’]000){1,2})s?(?![-+\d]|[.,]\d)|(?<![\d,.])(?<!\d )['’]?000['’]?s?(?![\w-])"
)


class Piece(NamedTuple):
    """A stretch of the text, what kind of thing it says, and its value."""

    kind: str
    value: str
    start: int
    end: int


@dataclass(frozen=True)
class Phrase:
    """`pieces` of the kind "rest" are the words that are not understood."""

    text: str
    pieces: tuple[Piece, ...]
    times: tuple[times.Time, ...]

    def says(self, *kinds: str) -> set[str]:
        return {piece.value for piece in self.pieces if piece.kind in kinds}

    @property
    def labels(self) -> dict[str, str]:
        """The facets that have one value, each as its column's reader takes it."""
        found = {facet: values for facet in FACETS if (values := self.says(facet))}
        if len({_status(label) for label in found.get("status", ())}) == 1:  # the same in two languages
            found["status"] = {max(sorted(found["status"]), key=len)}
        return {facet: values.pop() for facet, values in found.items() if len(values) == 1}

    @property
    def rest(self) -> str:
        """The words that are not understood, and those of a facet with several values."""
        unclear = {"rest", *FACETS} - self.labels.keys()
        return " ".join(self.text[piece.start : piece.end] for piece in self.pieces if piece.kind in unclear)

    @property
    def is_total(self) -> bool:
        """As are Total, Both sexes and All races, but not All other races."""
        ends = [piece for piece in self.pieces if piece.kind not in ("filler", *MEASURING)]
        return (
            ALL in self.says("general")
            and "other" not in self.rest.casefold()
            and (not self.rest or ends[0].kind == "general" or ends[-1].kind == "general")
        )

    @property
    def measuring(self) -> str:
        """The words that say what a figure is."""
        spans = dict.fromkeys((piece.start, piece.end) for piece in self.pieces if piece.kind in (*MEASURING, "base"))
        return " ".join(self.text[start:end] for start, end in spans)

    def without(self, kinds: Collection[str]) -> str:
        """The text with these kinds of piece cut out."""
        text = self.text
        for piece in self.pieces:
            if piece.kind in kinds:
                text = _blanked(text, piece.start, piece.end)
        return " ".join(re.sub(r"\(\s*\)", " ", text).split()).strip(" -–:;,_/")


def _status(label: str) -> str:
    key = labels.folded(label)
    return labels.vocabulary("marital_status").get(key) or labels.vocabulary("conjugal_state").get(key, key)


def _blanked(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]


def _words(text: str) -> Iterator[tuple[str, int, int]]:
    for match in _WORD.finditer(text):
        start = match.start()
        for word in _CAMEL.split(match[0]):
            yield labels.unaccented(word.casefold()), start, start + len(word)
            start += len(word)


@cache
def _dictionary() -> dict[tuple[str, ...], list[tuple[str, str]]]:
    """Each run of words that has a meaning, with the kinds and values of that."""
    entries = [
        (row["label"], row["kind"], row["value"])
        for row in seed("words")
        if row["kind"] not in ("month", "era", "parity")
    ]
    entries += [(row["label"], "name", row["column"]) for row in seed("column_names")]
    parents = labels.words("parent")
    entries += [
        (label, "parent", parents[word])
        for label, kind, _ in entries
        if kind == "name"
        for word in labels.folded(label).split()
        if word in parents
    ]
    entries += [(row["words"], "filler", "") for row in seed("age_words") if not row["meaning"]]
    for row in seed("statuses"):
        label, column, value = row["label"], row["column"], row["value"]
        if row["language"] == "code" or labels.words("measure").get(labels.folded(label)) == "count":
            continue
        if column == "sex" and value == ALL:
            entries += [(label, "general", ALL), (label, "name", "sex")]
        else:
            entries.append((label, *{"any": ("general", value), "sex": ("sex", value)}.get(column, ("status", label))))
    found: dict[tuple[str, ...], list[tuple[str, str]]] = {}
    for label, kind, value in entries:
        key = tuple(word for word, _, _ in _words(_MARKS.sub(" ", unicodedata.normalize("NFKC", label))))
        found.setdefault(key, []).append((kind, value))
    return found


@lru_cache(maxsize=2**14)
def parse(text: str) -> Phrase:
    text = re.sub("[⁰¹²³⁴-⁹]+\\)?", "", text[:_LONGEST])
    text = times.in_western_years(" ".join(unicodedata.normalize("NFKC", text).split()))
    text = re.sub(rf"(?<=[{_IDEOGRAPH}]) (?=[{_IDEOGRAPH}](?: |$))", "", text)  # letters spaced out to fill a cell
    left, pieces = text, []

    def take(*found: Piece) -> None:
        nonlocal left
        for piece in found:
            pieces.append(piece)
            left = _blanked(left, piece.start, piece.end)

    if re.search(r"[^\d ,.]", text):
        take(*(Piece("round", _size(found[0]), *found.span()) for found in _ROUND.finditer(left) if _is_unit(found)))
    moments = times.find(left)
    take(*(Piece("year" if time.year else "day", text[start:end], start, end) for time, start, end in moments))
    take(*(Piece("filler", "", *mark.span()) for mark in _MARKS.finditer(left)))
    take(*(Piece(*_SIGNS[sign[0]], *sign.span()) for sign in re.finditer("[%‰]", left)))
    take(*_numbered(left))
    take(*_looked_up(left))
    return Phrase(
        text, _related(sorted(pieces, key=lambda piece: piece.start), text), tuple(time for time, _, _ in moments)
    )


_SIGNS = {"%": ("measure", "percent"), "‰": ("per", "1000")}


def _size(number: str) -> str:
    digits = re.sub(r"\D", "", number)
    return "1000" if digits == "000" else digits


def _is_unit(number: re.Match[str]) -> bool:
    """100 is an age, unless something is per 100 or in 100 persons."""
    before = number.string[: number.start()].split()[-1:]
    after = labels.folded(number.string[number.end() :]).split()[:1]
    is_counted = any(labels.words("measure").get(word) == "count" for word in after)
    return number[0] != "100" or is_counted or any(labels.folded(word) in labels.words("per") for word in before)


def _numbered(text: str) -> Iterator[Piece]:
    """The longest stretch around the digits that is a birth order or an age."""
    words = list(_words(text))
    digits = [at for at, (word, _, _) in enumerate(words) if word.isdecimal() or word in labels.words("ordinal")]
    if not digits or digits[-1] - digits[0] > 6:
        return
    stretches = [
        (first, last)
        for first in range(max(digits[0] - 4, 0), digits[0] + 1)
        for last in range(digits[-1], min(digits[-1] + 6, len(words)))
    ]
    for first, last in sorted(stretches, key=lambda stretch: stretch[0] - stretch[1]):
        start, end = words[first][1], words[last][2]
        start -= len(re.findall(r"(?:[<>≤≥≧]=?|^ *-)? *$", text[:start])[0])
        end += len(re.findall(r"^ *(?:\+|-(?= *$))?", text[end:])[0])
        stretch, own = text[start:end].strip(), {word for word, _, _ in words[first : last + 1]}
        is_glued = stretch.isdecimal() and re.match("[a-z]", text[end:])  # as is the mistyped 2l
        if is_glued or own & (labels.vocabulary("sex").keys() - {"t"}) or ", " in stretch:
            continue
        for facet, reader in (("age", ages.label), ("birth_order", labels.birth_order)):
            with suppress(BadLabel):
                label = reader(stretch)
                if facet == "birth_order" and re.search(r"\d\d(?!st|nd|rd|th)", stretch):
                    continue  # "Births 25+" are by age
                # A number alone among other words may be anything: Zone 5, Table 2.
                bare = stretch.isdecimal() and any(
                    piece.kind == "rest" for piece in _looked_up(_blanked(text, start, end))
                )
                if not bare and not (facet == "birth_order" and first == last and len(words) > 1):
                    yield Piece(facet, label, start, end)
                    return


def _looked_up(text: str) -> list[Piece]:
    """From left to right, the longest run of words that the vocabulary has."""
    words, pieces, at = list(_words(text)), [], 0
    while at < len(words):
        for end in range(min(at + 12, len(words)), at, -1):
            if meanings := _dictionary().get(tuple(word for word, _, _ in words[at:end])):
                break
        stop = words[end - 1][2] + (text[words[at][1] : words[end - 1][2]].count("(") > 0)
        pieces += [
            Piece(kind, value, words[at][1], min(stop, len(text)))
            for kind, value in meanings or [("rest", words[at][0])]
        ]
        at = end
    # One ideograph inside a word that is not understood is just a part of that word.
    for run in re.finditer(rf"[{_IDEOGRAPH}]+", text):
        inside = [at for at, piece in enumerate(pieces) if run.start() <= piece.start < run.end()]
        if any(pieces[at].kind == "rest" for at in inside):
            for at in (at for at in inside if pieces[at].end - pieces[at].start == 1):
                pieces[at] = pieces[at]._replace(kind="rest")
    return pieces


def _related(pieces: list[Piece], text: str) -> tuple[Piece, ...]:
    """Settles the words whose meaning depends on their neighbours."""
    found: list[Piece] = []
    before: dict[str, str] = {}
    is_base = False
    for (start, end), alike in groupby(pieces, key=lambda piece: (piece.start, piece.end)):
        own = {piece.kind: piece.value for piece in alike if piece.kind != "name"}
        names = [piece for piece in pieces if piece.kind == "name" and piece.start == start]
        size, said = own.pop("round", None) or own.pop("multiplier", None), dict(own)
        if before.get("per") == "1" and (size or text[start:end].casefold() == "woman"):
            own, is_base = {"per": size or "1", "measure": "rate", "base": ""}, True
            found.append(found[-1]._replace(kind="base"))
        elif size:  # "over 100 thousand" is no unit
            own = {"rest": size} if re.search(r"\d ?$", text[:start]) and "year" not in before else {"multiplier": size}
        elif own.get("per") == "1":
            own = {"filler": ""}
        elif "per" in own:
            own["measure"] = "rate"
        elif is_base and own.keys() & {"sex", "status", "quantity"}:  # who is at risk
            own = {"base": "status" if "status" in own else own.get("sex", "")}
        own = {kind: value for kind, value in own.items() if kind not in ("ordinal", "child")}
        found += [
            *names,
            *(Piece(kind, value, start, end) for kind, value in (own or ({} if names else {"rest": ""})).items()),
        ]
        before = said
    # A code such as F is a sex only where all else is understood.
    rest = [at for at, piece in enumerate(found) if piece.kind == "rest"]
    if (
        len(rest) == 1
        and (sex := labels.vocabulary("sex").get(found[rest[0]].value))
        and len(found[rest[0]].value) == 1
    ):
        found[rest[0]] = found[rest[0]]._replace(kind="general" if sex == ALL else "sex", value=sex)
    return tuple(found)


def kind(cell: str) -> str:
    """The facets that a label gives, or nothing if it also says more."""
    phrase = parse(cell)
    return "" if phrase.rest else " ".join(phrase.labels)


def lenient(facet: str, reader: Reader) -> Reader:
    """A reader that also takes its label among words that add nothing, as in "2023 Year" or "Female (persons)"."""

    def read(text: str) -> str:
        try:
            return reader(text)
        except BadLabel:
            phrase = parse(text)
            is_plain = (
                not phrase.rest
                and not phrase.says("multiplier", "per", "aside")
                and phrase.says("measure") <= {"count"}
            )
            is_code = re.fullmatch(r"[A-Za-z_]+\d\w*", text) and facet != "year"  # A20 may stand for 20-24
            if is_plain and not is_code and "father" not in phrase.says("parent"):
                if phrase.labels.keys() == {facet}:
                    return reader(phrase.labels[facet])
                if not phrase.labels and len(general := phrase.says("general")) == 1 and facet != "year":
                    return reader(general.pop())
                if not phrase.labels and not general and facet == "sex" and phrase.says("quantity") == {"population"}:
                    return reader(ALL)
            raise

    return read


def _year(text: str) -> str:
    with suppress(BadLabel):
        return labels.year(text)
    phrase = parse(text)
    if len(phrase.times) != 1 or phrase.labels.get("year") != phrase.text:
        return labels.year(text)
    if phrase.times[0].kind == "period":
        raise BadLabel(
            "is a period, and periods of several years are not read. Get the table by single years.", recodable=False
        )
    return str(phrase.times[0].year)


# The year of a year, a day, a month or a quarter.
year = lenient("year", _year)
