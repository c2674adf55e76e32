"""The steps that make a long table, with known columns, of a table as it was published."""

from collections.abc import Sequence
from dataclasses import replace

from fertdb.engine.connection import Connection
from fertdb.messages import listed
from fertdb.reading.raw import RawTable
from fertdb.shaping import headings
from fertdb.shaping.mapping import Mapper
from fertdb.shaping.published import contents, figures, orders, splitting, stubs
from fertdb.shaping.published.compounds import FACET_OF
from fertdb.shaping.published.frame import HEADING, Frame
from fertdb.shaping.published.roles import Roles
from fertdb.shaping.questions import Questions
from fertdb.shaping.tables import InputTable
from fertdb.vocabulary import senses
from fertdb.vocabulary.senses import Fit, Sense


def understand(
    connection: Connection,
    raw: RawTable,
    table: InputTable,
    mapper: Mapper,
    names: Sequence[str],
    questions: Questions,
    across: orders.Across | None = None,
) -> RawTable:
    """Of a table of records, it only fills down what the user asks for."""
    frame = Frame(connection, raw, table, mapper, names)
    stubs.fill_as_told(frame)
    if table.count is None:
        return frame.raw
    frame.drop_empty_columns()
    stubs.unfold(frame)
    columns = orders.columns(frame, across) if across else figures.find(frame)
    stubs.complete(frame, columns)
    if across:
        orders.lengthen(frame, across)
        columns = [len(frame.raw.headings) - 1]
    elif figures.is_wide(frame, columns):
        figures.lengthen(frame, columns)
        columns = [len(frame.raw.headings) - 1]
    for at in frame.columns:
        if not frame.raw.headings[at] and at not in columns and any(frame.sample(at)):
            frame.rename(at, headings.letter(frame.raw, at))
    numbers = _numbers(frame, columns, questions)

    named = {at: name for name, own in frame.named().items() for at in own}
    texts = [at for at in frame.columns if at not in columns and splitting.has_words(frame, at)]
    for at in texts:
        if (at not in named or frame.is_made(at)) and len(numbers) == 1 and contents.may_name(frame, at, columns[0]):
            contents.choose(frame, at, questions)
    for at in sorted(texts, key=lambda at: frame.is_made(at)):
        if at not in named or named[at] in FACET_OF or frame.is_made(at):
            splitting.split(frame, at)
    roles = Roles(frame, numbers, questions)
    return replace(frame.raw, roles=roles.found, inferred=frame.raw.inferred | roles.inferred)


def _numbers(frame: Frame, columns: list[int], questions: Questions) -> dict[str, int]:
    """The columns of figures by name. One that has no name is the table's count, but it may be any rate."""
    raw, named = frame.raw, frame.named()
    found = {name: own for name in frame.table.numbers if (own := [at for at in named.get(name, ()) if at in columns])}
    for name, own in found.items():
        if len(own) > 1:
            shown = listed(headings.with_letter(raw, at) for at in own)
            questions.ask(f"{raw.name}: {name} could be any of the columns {shown}. Choose one: --map {name}=HEADING.")
    if found or len(columns) != 1:
        return {name: own[0] for name, own in found.items()}
    cells = {cell for at in frame.columns if at not in columns for cell in frame.sample(at)[:20]}
    said = Sense.of([*senses.title_lines(raw.hints.title), *figures.lines(raw.headings[columns[0]]), *cells])
    is_named = "fertility" in said.measure or "births" in said.quantity
    is_asfr = is_named or (HEADING in raw.headings and said.quantity <= {"population"})
    frame.raw = replace(raw, inferred=frozenset([frame.count] * (not is_named)))
    # Whoever named the other columns for fertdb can name this one too.
    is_strange = (
        {"year", "age"} <= set(raw.headings)
        and HEADING not in raw.headings
        and not figures.is_understood(raw.headings[columns[0]])
    )
    if not is_asfr if len(frame.table.numbers) > 1 else is_strange and said.fit(frame.count) != Fit.SUITS:
        return {}
    if HEADING not in raw.headings or len(frame.table.numbers) > 1:
        frame.remark(
            f"the figures{f' of {headings.shown(raw, columns[0])}' * (HEADING not in raw.headings)} are taken as {frame.count}"
        )
    return {frame.count: columns[0]}
