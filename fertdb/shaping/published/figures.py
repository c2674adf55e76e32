"""Finds the columns that hold a table's figures, and turns several into one."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from fertdb.errors import InputError
from fertdb.messages import flag, listed
from fertdb.quoting import literal, literals
from fertdb.reading.raw import ABSENT
from fertdb.shaping import headings
from fertdb.shaping.published.frame import HEADING, Frame
from fertdb.vocabulary import labels, phrases, times
from fertdb.vocabulary.senses import Fit, Sense

# The heading of the column that holds a wide table's figures.
VALUE = "value"


def lines(text: str) -> list[str]:
    """A heading's levels, without those that are only a footnote mark, and with broken lines mended."""
    found: list[str] = []
    for line in (labels.tidy(line) for line in text.split("\n") if labels.without_marks(line)):
        joined = " ".join([*found[-1:], line])
        is_broken = (
            found and (phrases.parse(found[-1]).rest or phrases.parse(line).rest) and not phrases.parse(joined).rest
        )
        found[len(found) - bool(is_broken) :] = [joined if is_broken else line]
    return found


def _facets(heading: str) -> set[str]:
    return {facet for line in lines(heading) for facet in phrases.parse(line).labels}


def is_understood(heading: str) -> bool:
    parsed = list(map(phrases.parse, lines(heading)))
    return any(one.labels or one.measuring or one.says("general") or "count" in one.says("name") for one in parsed)


def find(frame: Frame) -> list[int]:
    """The positions of the columns of figures. In a table that is long already, those that are named."""
    named, numbers = frame.named(), frame.table.numbers
    counts = [at for name in numbers for at in named.get(name, ())]
    taken = {at for name, own in named.items() if name not in numbers for at in own}
    free = [at for at in frame.columns if at not in taken and not frame.is_spoken_for(at)]
    free = [at for at in free if frame.raw.headings[at] not in frame.raw.hints.dimensions and not frame.is_made(at)]
    facets = {at: _facets(frame.raw.headings[at]) for at in free}
    runs_across = [
        facet
        for facet in ("age", "year", "sex")
        if facet in frame.names and facet not in named and facet not in frame.mapper.options.set
        if sum(facet in own and frame.has_figures(at) for at, own in facets.items()) > (facet != "sex")
    ]
    is_told = any(name not in named for name in frame.mapper.options.across) and len(numbers) > 1
    if counts and runs_across == ["sex"] and not any(_is_a_sex(frame.raw.headings[at], frame.count) for at in free):
        runs_across = []
    is_mapped = counts and any(frame.mapper.mapped(frame.table, name) for name in numbers)
    if counts and not is_told and (is_mapped or not runs_across):
        return counts
    values = [
        at for at in free if headings.synonym_key(frame.raw.headings[at]) in headings.synonyms(frame.table, "count")
    ]
    if len(values) == 1 and not (runs_across or is_told):
        return values

    numeric = [at for at in free if frame.has_figures(at) or (facets[at] and not any(frame.sample(at)))]
    understood = [at for at in numeric if is_understood(frame.raw.headings[at])]
    if runs_across:
        start = next(at for at in understood if not Sense.of(lines(frame.raw.headings[at])).as_of or facets[at])
    else:
        start = next(
            (at for at in numeric if at in understood or not _holds_labels(frame, at)), len(frame.raw.headings)
        )
    repeats = Counter(frame.raw.headings)
    found = [
        at
        for at in free
        if at >= start and (at in numeric or (facets[at] & {"age", "year"} and repeats[frame.raw.headings[at]] == 1))
        if not _only_names(frame.raw.headings[at])
        if facets[at] or (frame.raw.headings[at] and repeats[frame.raw.headings[at]] == 1)
    ]
    return found or [at for at in numeric if at >= start][:1] * (sum(at >= start for at in numeric) == 1)


def _is_a_sex(heading: str, count: str) -> bool:
    """Beside "Population", a column "Women" shows that the former is of both sexes. "Married women" does not."""
    phrase = phrases.parse(heading)
    return phrase.labels.keys() == {"sex"} and not phrase.rest and Sense.of([heading]).fit(count) != Fit.WRONG


def _only_names(heading: str) -> bool:
    """As do "Area code" and "Note", over numbers that are no figures."""
    last = phrases.parse("".join(lines(heading)[-1:]))
    return bool(last.says("name")) and not last.rest and not is_understood(heading) and len(lines(heading)) == 1


def _holds_labels(frame: Frame, at: int) -> bool:
    """Whether a column of numbers, before any figures, holds years, ages or codes."""
    heading, cells = frame.raw.headings[at], [cell for cell in frame.sample(at) if cell]
    later = [frame.has_figures(other) for other in frame.columns if other > at and any(frame.sample(other))]
    is_before_text = later[:1] == [False] and any(later) and all(frame.sample(min(at + 1, len(frame.raw.headings) - 1)))
    if at == frame.columns[0] or not heading or is_before_text:
        return at != frame.columns[-1]
    is_named = phrases.parse("".join(lines(heading)[-1:])).says("name") and not frame.mapper.options.across
    return (
        bool(is_named)
        or all(re.fullmatch(rf"{times.YEAR}(\.0)?", cell) for cell in cells)
        or headings.looks_like_ages(cells)
    )


def is_wide(frame: Frame, figures: list[int]) -> bool:
    named = frame.named()
    counts = {at for name in frame.table.numbers for at in named.get(name, ())}
    is_told = any(name not in named for name in frame.mapper.options.across)
    return not counts.issuperset(figures) and (len(figures) > 1 or is_told)


def lengthen(frame: Frame, figures: list[int]) -> None:
    """Each figure gets a row, with its heading beside it. --across names the heading's last levels."""
    raw, named = frame.raw, frame.named()
    across = [name for name in frame.mapper.options.across if name not in named]
    levels = [lines(raw.headings[at]) for at in figures]
    if any(len(own) < len(across) for own in levels):
        raise InputError(
            f"{raw.name} needs a row of headings for each of {listed(across)}. Give their number with --header-rows."
        )
    for name in across:
        frame.mapper.fits(flag("across", name))
    columns = {HEADING: ["\n".join(own[: len(own) - len(across)]) for own in levels]}
    columns |= {name: [own[depth] for own in levels] for depth, name in enumerate(across, start=-len(across))}
    stack(frame, figures, columns)
    if across:
        frame.remark(f"{' and '.join(across)} run across {len(figures)} columns")


def stack(frame: Frame, figures: list[int], columns: Mapping[str, Sequence[str]]) -> None:
    """Puts the figures in one last column. Each of `columns` has a label for each column of figures."""
    raw = frame.raw
    repeats = Counter(raw.headings)
    kept = [
        at
        for at, heading in enumerate(raw.headings)
        if at not in figures and (at < figures[0] or (heading and repeats[heading] == 1))
    ]
    is_numeric = raw.numeric >= set(figures)
    cells = [*(f"c{at}" for at in kept), *(f"unnest([{literals(texts)}])" for texts in columns.values())]
    cells.append("unnest([" + ", ".join(f"c{at}::{'double' if is_numeric else 'varchar'}" for at in figures) + "])")
    selected = ", ".join(f"{cell} as c{position}" for position, cell in enumerate(cells))
    filled = " or ".join(f"c{at} is not null" for at in range(len(raw.headings)))
    value = len(cells) - 1
    frame.become(
        f"from (select {selected}, source_row from {raw.relation} where {filled}) "
        f"where c{value}::varchar is distinct from {literal(ABSENT)}",
        headings=[*(raw.headings[at] for at in kept), *columns, VALUE],
        origins=[*(raw.sources[at] for at in kept), *[None] * (len(columns) + 1)],
        numeric=frozenset([position for position, at in enumerate(kept) if at in raw.numeric] + [value] * is_numeric),
        spent=frozenset(),
    )
    raw.hints.dimensions = (*raw.hints.dimensions, *columns)
