"""Makes sure that no dimension is lost with the columns that nothing reads."""

import re

from fertdb.messages import flag, listed
from fertdb.quoting import literal
from fertdb.shaping import headings
from fertdb.shaping.matching import key
from fertdb.shaping.options import column_name
from fertdb.shaping.published.frame import HEADING
from fertdb.shaping.questions import Questions
from fertdb.shaping.selection import Selection
from fertdb.shaping.tables import InputTable
from fertdb.vocabulary import labels, phrases
from fertdb.vocabulary.numbers import is_figure
from fertdb.vocabulary.senses import QUANTITIES, Sense

_DESCRIBED = 20
_TOTAL = re.compile(r"(all|total)\b(?!.*\bother)")


def account_for(selection: Selection, table: InputTable, questions: Questions) -> list[str]:
    """Takes a dimension's total, asks about one that has none, and describes the columns that are not used."""
    raw, layout = selection.raw, selection.layout
    for at in layout.summed:
        if raw.headings[at] not in raw.hints.parts and (totals := _totals(selection, at)):
            questions.ask(
                f"{raw.name}: {raw.headings[at]} has a total beside its parts, so --sum would count twice. "
                f"Keep the total instead: {flag('where', f'{raw.headings[at]}={totals[0]}')}."
            )
    for at in layout.ignored:
        if default := raw.hints.defaults.get(raw.headings[at]):
            _apply_default(selection, at, default, questions)
    if table.count:
        _settle_dimensions(selection, table, questions)
    unused = [at for at in layout.ignored if raw.headings[at] not in raw.hints.dimensions]
    described = [_described(selection, at) for at in unused[:_DESCRIBED]]
    return list(filter(None, [*described, *(raw.headings[at] for at in unused[_DESCRIBED:]), *raw.unread]))


def _sample(selection: Selection, at: int) -> list[str]:
    rows = (
        selection.rows
        if selection.raw.headings[at] in selection.raw.hints.dimensions
        else f"(from {selection.rows} limit 10000)"
    )
    return selection.connection.column(f"select distinct {selection.text(at)} from {rows} order by 1 limit 100")


def _described(selection: Selection, at: int) -> str:
    heading, values = headings.on_one_line(selection.raw.headings[at]), _sample(selection, at)
    shown = f" ({listed(filter(None, values), 4)})" if 1 < len(values) < 100 else ""
    return (heading or f"column {at + 1}") + shown if heading or values != [""] else ""


def _apply_default(selection: Selection, at: int, default: str, questions: Questions) -> None:
    raw, values = selection.raw, _sample(selection, at)
    if default not in values:
        questions.ask(
            f'{raw.name} has the dimension "{raw.headings[at]}" with {listed(values)}, but no {default}.\n'
            + choices(raw.headings[at], values)
        )
        selection.layout.ignored.remove(at)
    elif values != [default]:
        selection.keep(at, [default])
        raw.hints.remarks.append(f"of {raw.headings[at]} ({listed(values)}), only {default} is kept")


def _settle_dimensions(selection: Selection, table: InputTable, questions: Questions) -> None:
    raw, layout = selection.raw, selection.layout
    for at in _open(selection, table):
        if _take_total(selection, table, at) or _add_up_newborns(selection, table, at):
            layout.ignored.remove(at)
    asked: list[int] = []
    for at in layout.ignored if table.name == "births" else ():
        if _sexes(_sample(selection, at)) == {"male"} and raw.headings[at] in raw.hints.dimensions:
            questions.ask(
                f'{raw.name} has only boys, in "{raw.headings[at]}". Get the table of all births, or confirm: '
                f"{flag('where', f'births.{raw.headings[at]}=VALUE')}."
            )
    while found := _open(selection, table, asked):
        at = found[0]
        asked.append(at)
        heading, values = raw.headings[at], list(selection.cells(at))
        can_be_added = (
            heading != HEADING and table.count in QUANTITIES and len({Sense.of([value]) for value in values}) == 1
        )
        questions.ask(
            f"{raw.name} has the dimension {headings.shown(raw, at)}, with the values {listed(values, 20)}.\n"
            + choices(
                heading,
                values,
                can_be_added,
                f"{table.name}." * (raw.sources[at] is None or headings.is_blank(raw, at)),
            )
        )


def keys(selection: Selection, table: InputTable, *more: int, without: int | None = None) -> str:
    """What tells the stored rows apart, for a GROUP BY."""
    layout = selection.layout
    own = (at for name, at in layout.positions.items() if name not in table.numbers and at != without)
    return ", ".join(f"c{at}" for at in (*own, *layout.summed, *more)) or "()"


def _open(selection: Selection, table: InputTable, settled: list[int] | None = None) -> list[int]:
    """The dimensions that the format declares and that have several values, and the labels that tell rows apart."""
    raw, settled = selection.raw, settled or []
    samples = {at: _sample(selection, at) for at in selection.layout.ignored if at not in settled}
    varying = [at for at, values in samples.items() if len(values) > 1]
    declared = [at for at in varying if raw.headings[at] in raw.hints.dimensions]
    others = [at for at in varying if at not in declared and 2 * sum(map(is_figure, samples[at])) <= len(samples[at])]
    if others:
        stored = keys(selection, table, *settled, *declared)
        differ = ", ".join(f"min({selection.text(at)}) < max({selection.text(at)}) as d{at}" for at in others)
        grouped = f"select {differ} from {selection.rows} group by {stored} having count(*) > 1"
        (found,) = selection.connection.rows(f"select bool_or(columns(*)) from ({grouped})")
        others = [at for at, differs in zip(others, found, strict=True) if differs]
    # Labels come before their codes.
    return [*declared, *sorted(others, key=lambda at: -sum(map(len, samples[at])) / len(samples[at]))]


def _is_total(text: str) -> bool:
    return labels.total_or_unknown(labels.tidy(text)) == labels.ALL or phrases.parse(text).is_total


def _take_total(selection: Selection, table: InputTable, at: int) -> bool:
    """A total must stand beside all the other rows, and a count must be no smaller than they are."""
    raw, layout, values = selection.raw, selection.layout, list(selection.cells(at))
    totals = [text for text in values if _is_total(text)]
    totals = [text for text in totals if not phrases.parse(text).rest] or totals
    # In a table that needs them and shows none, a few labels that are not understood may be the sexes.
    may_be_sexes = (
        "sex" in table.names
        and "sex" not in layout.positions
        and "sex" not in selection.mapper.constants(table)
        and len(values) == 3
        and not any(map(phrases.kind, values))
    )
    if len(totals) != 1 or len(values) < 2 or may_be_sexes or _may_be_the_ages(selection, at, values):
        return False
    is_total = f"{selection.text(at)} = {literal(totals[0])}"
    faults = [f"not bool_or({is_total})"]
    if table.count in QUANTITIES and table.count in layout.positions:
        figure = f"try_cast(regexp_replace(c{layout.positions[table.count]}::varchar, '^(\\d+)[.]0$', '\\1') as bigint)"
        faults.append(f"max({figure}) > 1.01 * max({figure}) filter ({is_total}) + 10")
    stored = keys(selection, table)
    if selection.connection.rows(
        f"select 1 from {selection.rows} group by {stored} having {' or '.join(faults)} limit 1"
    ):
        return False
    selection.keep(at, totals)
    others = listed((text for text in values if text not in totals), 4)
    raw.hints.remarks.append(f'of {headings.shown(raw, at)}, the total "{totals[0]}" is taken, and not {others}')
    return True


def _may_be_the_ages(selection: Selection, at: int, values: list[str]) -> bool:
    """Of two columns of ages, only the father's or the husband's is sure to be the other one."""
    heading = phrases.parse(selection.raw.headings[at])
    is_his = "father" in heading.says("parent") or "male" in heading.says("sex") or heading.says("aside")
    return not is_his and 2 * sum(phrases.kind(text) == "age" and not text.isdecimal() for text in values) > len(values)


def _sexes(values: list[str]) -> set[str | None]:
    return {None if (own := phrases.parse(text)).rest else own.labels.get("sex") for text in values}


def _add_up_newborns(selection: Selection, table: InputTable, at: int) -> bool:
    values = list(selection.cells(at))
    if table.name != "births" or len(values) != 2 or _sexes(values) != {"female", "male"}:
        return False
    stored = keys(selection, table)
    if selection.connection.rows(
        f"select 1 from {selection.rows} group by {stored} having min(c{at}) = max(c{at}) limit 1"
    ):
        return False
    selection.layout.summed.append(at)
    selection.raw.hints.remarks.append("boys and girls are added up")
    return True


def _totals(selection: Selection, at: int) -> list[str]:
    """The values of a column that read like a total, or whose large count is that of two or more others together."""
    if named := [text for text in selection.cells(at) if _TOTAL.match(key(text)) or _is_total(text)]:
        return named
    counts = [selection.layout.positions[name] for name in QUANTITIES if name in selection.layout.positions]
    return [
        text
        for count in counts
        for text in selection.connection.column(
            f"select text from (select {selection.text(at)} as text, sum(try_cast(c{count} as double)) as amount "
            f"from {selection.rows} group by 1) where amount > 0 "
            "qualify count(*) over () > 2 and amount >= 1000 and abs(2 * amount - sum(amount) over ()) < 0.5"
        )
    ]


def choices(heading: str, values: list[str], can_be_added: bool = True, table: str = "") -> str:
    """What the user can do with a dimension. Rows can't be added up if one of them is their total."""
    heading = headings.on_one_line(heading)
    name = column_name(heading)
    is_taken = name in ("sex", "age", "marital_status", "birth_order", HEADING) or not re.fullmatch(
        r"[a-z]\w+", name, re.ASCII
    )
    keep = f"--by NAME {flag('map', f'NAME={heading}')}" if is_taken else flag("by", name)
    pick = f"pick one value with {flag('where', f'{table}{heading}=VALUE')}"
    if can_be_added and not any(_is_total(str(value)) for value in values):
        return f"Keep it with {keep}, {pick}, or add them up with {flag('sum', heading)}."
    return f"Keep it with {keep}, or {pick}."
