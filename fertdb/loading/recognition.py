"""Tells which input table a file holds: by its columns' names, or else by its words, or else by its own name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path, PurePath

from fertdb.engine.connection import Connection
from fertdb.errors import InputError
from fertdb.loading.parts import paired_dictionaries
from fertdb.messages import listed
from fertdb.reading import sources as reading
from fertdb.reading.raw import RawTable, Request
from fertdb.reading.sources import Source
from fertdb.rendering.options import as_flag
from fertdb.shaping import breakdowns, headings, life_tables
from fertdb.shaping.histories import survey_files, wide
from fertdb.shaping.mapping import Mapper
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.questions import Questions
from fertdb.shaping.tables import (
    BIRTHS,
    CHILDREN,
    DIVORCES,
    HISTORIES,
    LIFE_TABLE,
    ON_RADIX_1,
    PARITY,
    POPULATIONS,
    TABLES,
    WOMEN,
    InputTable,
)
from fertdb.vocabulary import phrases, senses
from fertdb.vocabulary.breakdowns import speaks_of_children, starts_with_parity, without_parity
from fertdb.vocabulary.senses import Sense

# The key of the sources whose tables are to be recognised.
FILES = "files"
_CANDIDATES = (*TABLES.values(), survey_files.FILES)
_COUNTS = [table for table in TABLES.values() if table.count]
_ROWS = 50


def sorted_out(
    connection: Connection, sources: Mapping[str, Sequence[Source]], options: LoadOptions
) -> dict[str, list[Source]]:
    """The sources by table, with each of FILES under the one that it holds. With --survey, the family tells."""
    sources = reading.snapshotted(connection, sources)
    found = {table: list(own) for table, own in sources.items() if table != FILES}
    if options.survey:
        files = [*sources.get(FILES, ()), *found.get(survey_files.FILES.name, ())]
        named = [source for table in HISTORIES if not files for source in found.pop(table.name, ())]
        unique = {reading.identity(source): source for source in named}
        return found | {survey_files.FILES.name: [*files, *unique.values()]}
    dictionaries = paired_dictionaries(options, sources.values())
    questions = Questions()
    for given in sources.get(FILES, ()):
        with questions.gathered():
            for source in reading.each(connection, given):
                with questions.gathered():
                    found.setdefault(_table_of(connection, source, options, dictionaries), []).append(source)
    questions.refuse()
    return found


def _table_of(connection: Connection, source: Source, options: LoadOptions, dictionaries: Mapping[str, Path]) -> str:
    scorers = [headings.scorer(table, [name for own in options.map.values() for name in own]) for table in _CANDIDATES]
    given = (options.sheet, options.range, options.header_rows, options.encoding, options.member)
    request = Request("unnamed", lambda cells: max(score(cells) for score in scorers), *given, glance=True)
    raw = next(reading.read(connection, source, replace(request, figures="count", dictionaries=dictionaries)))
    cells = ", ".join(f"c{at}::varchar" for at in range(min(len(raw.headings), 40)))
    rows = connection.rows(f"select {cells} from {raw.relation} limit {_ROWS}")
    found = _by_columns(raw, options)
    of_parity = [] if found else _parity_headings(connection, raw, options)
    connection.discard(raw.table)

    texts = [line for heading in raw.headings[:200] for line in heading.split("\n")]
    labels = [cell for cell in {cell for row in rows for cell in row} if cell and not cell[-1].isdecimal()]
    described = [*senses.title_lines(raw.hints.title), *(line for own in raw.hints.about.values() for line in own)]
    has_counts = any(Sense.of([text]).measure == {"count"} for text in (*texts, *labels))
    for lines in (raw.headings[:200], described[:1], described, [*texts, *labels], [PurePath(raw.name).stem]):
        if len(found) != 1:
            said = _by_words([_without_breakdown(line, of_parity) for line in lines], has_counts)
            found = [name for name in said if name in found or not found] or found
    if of_parity and not found and any(map(_speaks_of_mothers, (*described, *texts, *labels))):
        return POPULATIONS.name
    if len(found) != 1:
        choices = listed(map(as_flag, found or [table.name for table in _COUNTS]))
        problem = f"could hold {' or '.join(found)}" if found else "does not say what it holds"
        raise InputError(f"{raw.name} {problem}. Name its table before it: {choices}.")
    return found[0]


def _parity_headings(connection: Connection, raw: RawTable, options: LoadOptions) -> list[str]:
    """The headings of the columns that have parities in or above them."""
    mapper, across = breakdowns.with_parity_found(connection, raw, Mapper(options))
    return list(across.labels) if across else [own for _, name, own in mapper.maps(POPULATIONS) if name == PARITY.name]


def _without_breakdown(line: str, of_parity: Sequence[str]) -> str:
    """In "Women by children born" the children are a breakdown. In "Children born by parity" they are the figures."""
    is_breakdown = not starts_with_parity(line) or any(line in heading for heading in of_parity)
    return without_parity(line) if of_parity and is_breakdown else line


def _speaks_of_mothers(line: str) -> bool:
    return speaks_of_children(line) or phrases.parse(line).says("sex") == {"female"}


def _by_columns(raw: RawTable, options: LoadOptions) -> list[str]:
    """A table of records needs all its columns, and one of counts or rates a column of figures that has its name."""

    def has(table: InputTable) -> set[str]:
        named = Mapper(options).candidates(raw, table, table.names)
        general = headings.synonyms(BIRTHS, "count")
        found = {name for name, own in named.items() if headings.synonym_key(raw.headings[own[0]]) not in general}
        # Women who have their events beside them need no identifier.
        return found | set(options.set) | ({"woman_id"} if table is WOMEN and wide.mapped_events(options) else set())

    records = [
        table
        for table in _CANDIDATES
        if not table.count and has(table) >= {column.name for column in table.columns if column.required}
        if table is not LIFE_TABLE or has(table) & set(ON_RADIX_1)
    ]
    # Women have the columns of children too.
    records = [table for table in records if table is not CHILDREN or len(records) == 1]
    found = [table.name for table in records or [table for table in _COUNTS if has(table) & set(table.numbers)]]
    if not found and (life_tables.functions(raw) or has(LIFE_TABLE) & set(LIFE_TABLE.numbers)):
        return [LIFE_TABLE.name]
    return _divorces_last(found)


def _divorces_last(found: list[str]) -> list[str]:
    """A table of marriages and divorces is one of marriages, unless the user says otherwise."""
    return [name for name in found if name != DIVORCES.name] or found


def _by_words(lines: Sequence[str], has_counts: bool) -> list[str]:
    """Counts come before the rates beside them, and events before the people who have them."""
    said = [Sense.of([line]) for line in lines if len(line) < 400]
    counted = {
        quantity for sense in said if not sense.per and sense.measure <= {"count"} for quantity in sense.quantity
    }
    if any(sense.quantity - {"population"} for sense in said):
        counted -= (
            {"population"} if any(phrases.parse(line).says("quantity") > {"population"} for line in lines) else set()
        )
    found = _divorces_last(
        [table.name for table in _COUNTS if counted & senses.QUANTITIES.get(table.count or "", set())]
    )
    has_rates = any(sense.measure & {"rate", "fertility"} for sense in said)
    of_births = [sense for sense in said if sense.is_relative and "births" in sense.quantity]
    if found or has_counts:
        return found or ["births"] * bool(of_births)
    return ["births", "rates"] if any(not sense.per for sense in of_births) else ["rates"] * has_rates
