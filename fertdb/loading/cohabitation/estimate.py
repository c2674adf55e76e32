"""Runs Wilson's stages for each region and year, and stores the results in one transaction."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from fertdb.engine import datasets, mart
from fertdb.engine.connection import Connection, workspace
from fertdb.errors import InputError, OptionError
from fertdb.loading import pipeline, summary
from fertdb.loading.cohabitation import constraints, inputs, matching
from fertdb.loading.cohabitation.single_ages import Allocation
from fertdb.loading.load import load, record
from fertdb.quoting import literal
from fertdb.reading.snapshots import Snapshot
from fertdb.reading.sources import Source, snapshotted
from fertdb.rendering.options import whole_number
from fertdb.rendering.renderer import STORE
from fertdb.shaping import idle_options
from fertdb.shaping.options import LoadOptions
from fertdb.shaping.tables import InputTable
from fertdb.vocabulary.ages import OPEN_END


@dataclass(frozen=True)
class CohabitationSummary:
    """What an estimate stored.

    by_age: whether the estimates were allocated to ages and stored as populations
    remarks: the fallbacks taken, and the rows, columns and options that were not used
    warnings: the kinds of warning that the dataset has
    """

    dataset: str
    by_age: bool
    remarks: tuple[str, ...]
    warnings: tuple[str, ...] = ()

    def __str__(self) -> str:
        stored = (
            "and populations by age and both statuses"
            if self.by_age
            else "but no populations, since the inputs have no ages"
        )
        return "\n".join(
            [
                f"Stored cohabitation_estimates and cohabitation_margins in dataset {self.dataset}, {stored}.",
                *self.remarks,
                *self.warnings,
            ]
        )

    __repr__ = __str__


def estimate(
    connection: Connection,
    surveys: Source,
    legal: Source,
    census: Source | None,
    cohabiting: float | None,
    options: LoadOptions,
    earlier_years: int = 0,
) -> CohabitationSummary:
    earlier_years = whole_number("earlier-years", earlier_years, 0, 100)
    if cohabiting is not None and not (isinstance(cohabiting, int | float) and 0 < cohabiting < float("inf")):
        raise OptionError(f'--cohabiting takes the number of cohabiting women, not "{cohabiting}".')
    sources = {inputs.SURVEYS: surveys, inputs.LEGAL: legal, inputs.CENSUS: census}
    with connection.scratch_space(), workspace() as bare:
        given = _brought(connection, bare, sources)
        staged = {name: pipeline.only(files) for name, files in pipeline.stage(bare, given, options).items()}
        frames = {
            table.name: inputs.parts(bare, table, staged[table.name]) for table in sources if table.name in staged
        }
    by_age = all((frames[name].age_end - frames[name].age_from < OPEN_END).any() for name in ("surveys", "legal"))

    results: dict[str, list[pd.DataFrame]] = {
        "cohabitation_estimates": [],
        "cohabitation_margins": [],
        "populations": [],
        "findings": [],
    }
    for (region, year), totals in frames["legal"].groupby(["region", "year"]):
        own_census = frames["census"][frames["census"].region == region] if "census" in frames else None
        try:
            own_surveys = matching.surveys_for(frames["surveys"], str(region), int(str(year)), earlier_years)
            found = _estimate(own_surveys, totals, own_census, cohabiting, by_age)
        except InputError as error:
            raise InputError(f"Region {region}, {year}: {error} Nothing was stored.") from None
        for name, frame in found.items():
            results[name].append(frame.assign(region=str(region), year=int(str(year))))

    with connection.transaction():
        datasets.register(connection, options.dataset, "counts")
        for name, file in staged.items():
            record(connection, name, [file], options)
        keys = frames["legal"][["region", "year"]].drop_duplicates()
        for table in ("cohabitation_estimates", "cohabitation_margins", "findings"):
            _replace(connection, table, keys, pd.concat(results[table]), options)
        if by_age:
            load(
                connection,
                {"populations": [pd.concat(results["populations"])]},
                LoadOptions(options.dataset, as_of=staged["legal"].as_of, replace=options.replace),
            )
        else:
            mart.refresh(connection, options.dataset)

    fallbacks = list(pd.concat(results["findings"]).message)
    remarks = [*fallbacks, *matching.unused(frames, earlier_years, by_age, has_number=cohabiting is not None)]
    if census is not None and by_age and not fallbacks:
        remarks.append("The census was not needed: graduation gave no negative values.")
    remarks += [*summary.file_remarks(staged.values()), *idle_options.remarks(options, list(staged.values()))]
    if options.as_of and not by_age:
        remarks.append(idle_options.no_effect("as_of", "no populations are stored"))
    if set(options.by) - {"region", "year", "sex"}:
        remarks.append(idle_options.no_effect("by", "the estimates are by region, year and sex"))
    return CohabitationSummary(options.dataset, by_age, tuple(remarks), summary.warnings(connection, options.dataset))


def _brought(
    connection: Connection, bare: Connection, sources: Mapping[InputTable, Source | None]
) -> dict[InputTable, list[Source]]:
    """The sources as the workspace can read them. A query has to run on the database."""
    taken = snapshotted(connection, {table.name: [own] for table, own in sources.items() if own is not None})
    return {
        table: [own.moved(connection, bare) if isinstance(own, Snapshot) else own for own in taken[table.name]]
        for table in sources
        if table.name in taken
    }


def _estimate(
    surveys: pd.DataFrame, legal: pd.DataFrame, census: pd.DataFrame | None, cohabiting: float | None, by_age: bool
) -> dict[str, pd.DataFrame]:
    for name, frame in (("surveys", surveys), ("legal totals", legal)):
        if set(frame.sex) != set(constraints.SEXES):
            raise InputError(f"The {name} need both women and men, because as many of each must cohabit.")
    survey_ages = surveys[surveys.age_end - surveys.age_from < OPEN_END]
    first_age = survey_ages.age_from.min() if by_age else matching.ADULT_AGE
    if by_age:
        inputs.refuse_unlike_ages(surveys, legal)
    estimates, margins = constraints.constrain(surveys, legal[legal.age_end > first_age], cohabiting)

    allocation = Allocation(surveys, census)
    populations = {"populations": allocation.populations(estimates, legal)} if by_age else {}
    findings = pd.DataFrame({"message": pd.Series(allocation.remarks, dtype=str)}).assign(
        input_table="surveys", severity="info", check_name="negative_graduation", row_count=1
    )
    return {"cohabitation_estimates": estimates, "cohabitation_margins": margins, "findings": findings, **populations}


def _replace(connection: Connection, table: str, keys: pd.DataFrame, rows: pd.DataFrame, options: LoadOptions) -> None:
    dataset = options.dataset
    own = f"dataset = {literal(dataset)}" + " and input_table = 'surveys'" * (table == "findings")
    with connection.registered(keys) as view:
        places = "true" if options.replace else f"(region, year) in (select (region, year) from {view})"
        connection.execute(f"delete from {STORE}.{table} where {own} and {places}")
    with connection.registered(rows) as view:
        connection.execute(f"insert into {STORE}.{table} by name select *, {literal(dataset)} as dataset from {view}")
