"""The catalogue of templates, each described by the comment that opens its file."""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fertdb.rendering import reads
from fertdb.resources import SQL

_HEADER = re.compile(r"\{#-(.*?)-#\}", re.DOTALL)
_FIELD = re.compile(r"^(Rows|Needs|Options|Stored|Reads|Fit|Columns):", re.MULTILINE)


@dataclass(frozen=True)
class Template:
    """One SQL file and what its header says.

    summary, description: the header's first paragraph, and the others
    rows: the columns that, with the keys, identify a row
    needs: the inputs without which the measure is empty
    options: the options that it takes, besides dataset and where
    stored: whether each load keeps its result in a table
    reads: what each figure rests on
    has_caveat: whether its formula gives the column caveat, for the note
    fit: the module of fertdb.methods that finishes the measure, which then has no view
    optional: the option that each optional column comes with
    columns: a description of each further column, in order
    late_note: whether the header leaves the note its usual place, at the end
    """

    name: str
    path: Path
    summary: str
    description: str
    rows: tuple[str, ...]
    needs: tuple[str, ...]
    options: tuple[str, ...]
    stored: bool
    reads: tuple[reads.Reading, ...]
    has_caveat: bool
    fit: str
    optional: dict[str, str]
    columns: dict[str, str]
    late_note: bool

    @property
    def topic(self) -> str:
        return self.path.parent.name

    @property
    def compares(self) -> bool:
        """Whether each row sets a key beside another."""
        return "year_from" in self.rows

    @property
    def figures(self) -> list[str]:
        """The columns that are never NULL without a note."""
        return list(dict.fromkeys(column for reading in self.reads for column in reading.columns))

    @property
    def counts(self) -> list[str]:
        """The counts that any of its figures rests on."""
        return [count for reading in self.reads for count in reading.counts]

    @property
    def estimate(self) -> str:
        """The figure that --se is about."""
        return self.figures[0]

    @property
    def errors(self) -> dict[str, str]:
        """Each figure that has a standard error, with the column that holds it."""
        return {self.estimate: "se"} | {name: f"{name}_se" for name in self.figures if f"{name}_se" in self.columns}

    def own_columns(self, options: Container[str] = ()) -> list[str]:
        """The columns after the keys, under these options."""
        names = dict.fromkeys([*self.rows, *self.columns])
        return [name for name in names if name not in self.optional or self.optional[name] in options]

    def formula_columns(self, options: Container[str] = ()) -> list[str]:
        """Those of them that the measure's own formula or fit gives."""
        return [name for name in self.own_columns(options) if name != "note" and self.optional.get(name) != "se"]


def _described(lines: str) -> dict[str, str]:
    pairs = (line.partition(":") for line in lines.splitlines() if line.strip() and not line.startswith("#"))
    return {name.strip(): text.strip() for name, _, text in pairs}


def _read(path: Path) -> Template:
    text = path.read_text(encoding="utf-8")
    header = _HEADER.match(text)
    if header is None:
        raise ValueError(f"{path} must open with a {{#- description -#}}")
    prose, *parts = _FIELD.split("\n".join(line.strip() for line in header[1].splitlines()))
    fields = dict(zip(parts[::2], parts[1::2], strict=True))
    summary, *paragraphs = (" ".join(paragraph.split()) for paragraph in prose.strip().split("\n\n"))

    def items(field: str) -> tuple[str, ...]:
        return tuple(item.strip() for item in fields.get(field, "").split(",") if item.strip())

    readings = reads.parse(fields.get("Reads", ""))
    columns: dict[str, str] = {}
    for name, meaning in _described(fields.get("Columns", "")).items():
        columns[name] = meaning
        if name == "se (with se)":
            columns |= {"lower (with se)": "", "upper (with se)": ""}
    late_note = path.parent.parent.name == "measures" and "note" not in columns
    if late_note:
        columns["note"] = ""
    return Template(
        name=path.stem,
        path=path,
        summary=summary,
        description="\n\n".join(paragraphs),
        rows=items("Rows"),
        needs=items("Needs"),
        options=items("Options") + ("se_method",) * ("se" in items("Options")),
        stored=items("Stored") == ("yes",),
        reads=readings,
        has_caveat="Fit" in fields or " as caveat" in text,
        fit=fields.get("Fit", "").strip(),
        optional=dict(re.findall(r"(\w+) \(with (\w+)\)", "\n".join(columns))),
        columns={name.split()[0]: meaning or glossary()[name.split()[0]] for name, meaning in columns.items()},
        late_note=late_note,
    )


@cache
def _folder(pattern: str) -> dict[str, Template]:
    return {path.stem: _read(path) for path in sorted(SQL.glob(pattern))}


def measures(fitted: bool = True) -> dict[str, Template]:
    """The public measures, by name: with or without those that Python finishes."""
    return {name: measure for name, measure in _folder("measures/*/*.sql").items() if fitted or not measure.fit}


def facts() -> dict[str, Template]:
    """The public views of counts that can be added up."""
    return _folder("facts/*.sql")


def built_in() -> dict[str, Template]:
    """All that `show` knows in any database: the measures and the facts."""
    return measures() | facts()


def public_views() -> dict[str, Template]:
    """What has a view and a table macro in the schema main."""
    return measures(fitted=False) | facts()


def views() -> dict[str, Template]:
    """The steps that run at query time: the measures and facts, and the cells that they are computed from."""
    return _folder("grouping/*.sql") | _folder("terms/*.sql") | public_views()


def steps() -> dict[str, Template]:
    """Every template that `ref()` can name: those that run at load time too."""
    return (
        _folder("loading/histories/*.sql")
        | _folder("loading/households/*.sql")
        | _folder("cells/*.sql")
        | _folder("sampling/*.sql")
        | views()
        | measures()
    )


def stored() -> dict[str, Template]:
    """The steps that each load keeps in a table."""
    return {name: step for name, step in steps().items() if step.stored}


def catalog(schema: str) -> dict[str, Template]:
    """The views of the schema data or meta."""
    return _folder(f"catalog/{schema}/*.sql")


def measure(name: str) -> Template:
    """The measure, or the facts, of this name."""
    return built_in()[name]


@cache
def glossary() -> dict[str, str]:
    """Descriptions of the columns that many views share."""
    return _described((SQL / "columns.txt").read_text(encoding="utf-8"))
