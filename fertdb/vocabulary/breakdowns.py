"""Reads the headings and labels of cohorts and parities."""

import re
from contextlib import suppress
from functools import cache

from fertdb.vocabulary import labels, phrases
from fertdb.vocabulary.labels import ALL, UNKNOWN, BadLabel
from fertdb.vocabulary.numbers import is_missing


@cache
def _parity_words(value: str) -> re.Pattern[str]:
    return labels.any_of(word for word, own in labels.words("parity").items() if own == value)


def names_cohorts(heading: str) -> bool:
    """As do "Cohort" and "Year of birth of mother", but neither the father's nor the child's."""
    phrase = phrases.parse(heading)
    is_anothers = "father" in phrase.says("parent") or "child" in heading.casefold()
    return phrase.says("aside") == {"cohort"} and not (phrase.rest or phrase.labels or is_anothers)


def speaks_of_parity(text: str) -> bool:
    return bool(_parity_words("heading").search(labels.folded(text)))


def speaks_of_children(text: str) -> bool:
    words = labels.folded(text)
    return any(_parity_words(kind).search(words) for kind in ("children", "0"))


def without_parity(text: str) -> str:
    """In "Women by children born", nothing says that births are counted."""
    return _parity_words("heading").sub(" ", labels.unaccented(text.casefold())) if speaks_of_parity(text) else text


def starts_with_parity(text: str) -> bool:
    return bool(_parity_words("heading").match(labels.folded(text)))


def names_parities(heading: str) -> bool:
    """As does "Number of children ever born", but neither "Mean parity" nor "Number of children at home"."""
    if not speaks_of_parity(heading):
        return False
    left = phrases.parse(without_parity(labels.folded(labels.without_marks(heading))))
    return not (left.rest or left.says("general", "age", "year") or left.says("measure") - {"count"})


def cohort(text: str) -> str:
    """A year of birth, unknown or all. Any other label stays as it is, since only its age shows whether it will do."""
    if is_missing(text):
        return UNKNOWN
    with suppress(BadLabel):
        return phrases.year(text)
    return labels.total_or_unknown(text) or (ALL if phrases.parse(text).is_total else text)


def parity(text: str) -> str:
    """'0', '1', '4+', unknown or all."""
    text = labels.without_marks(text)
    if general := labels.total_or_unknown(text):
        return general
    words = labels.folded(text)
    if _parity_words("0").fullmatch(words):
        return "0"
    for word in ("heading", "children"):
        text = _parity_words(word).sub(" ", labels.unaccented(text.casefold()).replace("_", " "))
    text = re.sub(r"^(?:>=|≥) ?(\d+)", r"\1+", text.strip(" :="))
    text = re.sub(r"[^\W\d]+", lambda word: labels.words("parity").get(word[0], word[0]), text)
    if re.fullmatch(r"0+(\.0)?", text.strip()):
        return "0"
    with suppress(BadLabel):
        if (order := labels.birth_order(text.strip().removeprefix("0"))) != ALL:  # "Total children" are no women
            return order
    phrase = phrases.parse(words)
    is_plain = not (phrase.rest or _parity_words("children").search(words)) and phrase.labels.keys() <= {"sex"}
    if is_plain and len(phrase.says("general")) == 1 and phrase.says("measure") <= {"count"}:
        return phrase.says("general").pop()
    raise BadLabel("is not a number of children, such as 0, 1, 4+, unknown or total.")


def parity_or_none(text: str) -> str | None:
    try:
        return parity(text)
    except BadLabel:
        return None
