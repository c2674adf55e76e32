"""Builds a study from a TOML recipe, all or nothing."""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from fertdb.engine import datasets, dimensions, mart, views
from fertdb.engine.connection import Connection
from fertdb.errors import InputError, OptionError
from fertdb.loading import load, recognition
from fertdb.messages import did_you_mean
from fertdb.reading import queries
from fertdb.reading.sources import Source, is_path
from fertdb.rendering.options import several
from fertdb.shaping.options import LoadOptions

_KEYS = ("database", "materialize", "load", "estimate_cohabitation")
_ESTIMATE_INPUTS = ("surveys", "legal", "census")


@dataclass(frozen=True)
class Step:
    """One [[load]] or [[estimate_cohabitation]], with its paths resolved."""

    label: str
    files: Mapping[str, Sequence[Source]]
    options: LoadOptions
    cohabiting: float | None = None
    earlier_years: int = 0


@dataclass(frozen=True)
class Recipe:
    database: Path
    loads: list[Step]
    estimates: list[Step]
    materialize: bool

    @classmethod
    def read(cls, path: Path) -> "Recipe":
        """Paths in a recipe count from its own folder."""
        try:
            text = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        except OSError as error:
            raise InputError(f"{path} can't be read: {error.strerror}. Check the path.") from error
        except (tomllib.TOMLDecodeError, UnicodeError) as error:
            raise InputError(
                f"{path.name} is not TOML in UTF-8: {error}. A Windows path needs single quotes."
            ) from error
        for key in text.keys() - set(_KEYS):
            raise OptionError(
                f'{path.name}: "{key}" is not part of a recipe.{did_you_mean(key, _KEYS)} Put a load\'s options under [[load]].'
            )
        loads, estimates = (list(_steps(path, text, kind)) for kind in ("load", "estimate_cohabitation"))
        if not (loads or estimates) or not isinstance(text.get("materialize", False), bool):
            raise OptionError(f"{path.name} needs at least one [[load]], and materialize can only be true or false.")
        return cls(
            path.parent / str(text.get("database", f"{path.stem}.duckdb")),
            loads,
            estimates,
            text.get("materialize", False),
        )


def _steps(path: Path, recipe: Mapping[str, Any], kind: str) -> Iterator[Step]:
    tables = recipe.get(kind, [])
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise OptionError(f"{path.name}: start each {kind} with [[{kind}]], in double brackets.")
    for number, table in enumerate(tables, start=1):
        label = f"{path.name}, {kind} {number}"
        given = {key.replace("-", "_"): value for key, value in table.items()}
        inputs = (*load.INPUTS, recognition.FILES) if kind == "load" else _ESTIMATE_INPUTS
        files = {
            name: [path.parent / file if is_path(file) else file for file in map(str, several(given.pop(name)))]
            for name in inputs
            if name in given
        }
        if "dictionary" in given:
            given["dictionary"] = [path.parent / str(file) for file in several(given["dictionary"])]
        if str(given.get("survey")).endswith(".toml"):
            given["survey"] = path.parent / given["survey"]
        cohabiting = None if kind == "load" else given.pop("cohabiting", None)
        earlier_years = 0 if kind == "load" else given.pop("earlier_years", 0)
        with _named(label):
            if kind != "load" and not files.keys() >= {"surveys", "legal"}:
                raise OptionError("It needs surveys and legal.")
            if kind != "load" and any(len(paths) != 1 for paths in files.values()):
                raise OptionError("It takes one file each for surveys, legal and census.")
            yield Step(label, files, LoadOptions.parse(given), cohabiting, earlier_years)


@contextmanager
def _named(label: str) -> Iterator[None]:
    try:
        yield
    except (InputError, OptionError) as error:
        error.args = (f"{label}: {error}",)
        raise


def build(connection: Connection, recipe: Recipe) -> list[object]:
    """Replaces the datasets that the recipe names, in one transaction. Returns each step's summary."""
    with load.nothing_loaded(), connection.scratch_space():
        unseen = [
            f"{step.label}: its query read the database as it was before this build, without the loads above it"
            for step in recipe.loads[1:]
            if any(queries.is_query(source) for own in step.files.values() for source in own)
        ]
        recipe = replace(recipe, loads=[_sorted_out(connection, step) for step in recipe.loads])
        new = [name for step in recipe.loads for name in load.new_dimensions(step.files, step.options)]
        names = list(dict.fromkeys([*connection.dimensions(), *new]))
        prepared = []
        for step in recipe.loads:
            with _named(step.label):
                prepared.append(load.prepare(connection, step.files, step.options, names))

        summaries: list[object] = []
        with connection.transaction():
            shape = views.shape(connection)
            dimensions.add(connection, names)
            named = {step.options.dataset for step in (*recipe.loads, *recipe.estimates)}
            for dataset in named & datasets.kinds(connection).keys():
                datasets.remove(connection, dataset)
            for step, ready in zip(recipe.loads, prepared, strict=True):
                with _named(step.label):
                    summaries.append(load.store(connection, ready))
            summaries += unseen
            for step in recipe.estimates:
                summaries += views.follow(connection, shape)  # its queries read what earlier steps have stored
                shape = views.shape(connection)
                summaries.append(_estimate(connection, step))
            summaries += views.follow(connection, shape)
            summaries += [
                f"mart.{table} is now stale: save it again"
                for dataset in sorted(named)
                for table in mart.refresh(connection, dataset)
            ]
            if recipe.materialize:
                mart.materialize(connection, ())
    return summaries


def _sorted_out(connection: Connection, step: Step) -> Step:
    with _named(step.label):
        return replace(step, files=recognition.sorted_out(connection, step.files, step.options))


def _estimate(connection: Connection, step: Step) -> object:
    from fertdb.loading.cohabitation.estimate import estimate

    files = {name: paths[0] for name, paths in step.files.items()}
    with _named(step.label):
        return estimate(
            connection,
            files["surveys"],
            files["legal"],
            files.get("census"),
            step.cohabiting,
            step.options,
            step.earlier_years,
        )
