"""The commands that change a database."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import fertdb
from fertdb.cli import progress, reading
from fertdb.cli.arguments import Command, created_if_needed, database_argument, existing, limit_options
from fertdb.cli.output import print_rows
from fertdb.messages import counted

_TABLES = {
    "births": "year, age, births",
    "populations": "year, age, population",
    "marriages": "year, age, previous_status, marriages",
    "divorces": "year, age, divorces",
    "rates": "year, age, and any of asfr, marital_rate, nonmarital_rate, first_marriage_rate, proportion_married, marital_ratio",
    "women": "woman_id, birth_date, exit_date",
    "children": "woman_id, birth_date",
    "unions": "woman_id, start_date",
    "dhs": "a DHS individual recode, in Stata or CSV",
    "households": "year, household_id, person_id, sex, age",
    "mother-child": "year, mother_age, child_age, children, women",
    "life-table": "age, and Lx, lx, female_survival or child_survival",
}


def _table_options(command: Command) -> Command:
    for table, columns in reversed(_TABLES.items()):
        command = click.option(f"--{table}", multiple=True, metavar="FILE", help=f"Needs {columns}.")(command)
    return command


@click.command()
@click.argument("database", metavar="[DB]", type=click.Path(path_type=Path), default="demo.duckdb")
def demo(database: Path) -> None:
    """Build a database of simulated data, and show what it can do."""
    from fertdb.demo import tour

    with tour.build(database) as built:
        for title, rows in tour.headlines(built):
            click.secho(f"\n{title}", bold=True)
            print_rows(rows)
        report = tour.write_report(built, database)
    click.echo(f"\nThe database is {database}. {report}\nTry next:")
    for command in tour.NEXT:
        click.echo("  " + command.format(db=shlex.quote(str(database))))


@click.command()
@database_argument
@click.argument("files", metavar="[FILE]...", nargs=-1)
@_table_options
@click.option("--survey", metavar="FAMILY", help="The files are of dhs, mics, harmonized, or a family in a TOML file.")
@click.option("--dataset", metavar="NAME", help="The dataset to load into.  [default: default]")
@click.option("--by", multiple=True, metavar="COL", help="Keep a column as a dimension of every measure.")
@reading.options
@click.option(
    "--as-of",
    type=click.Choice(["mid-year", "jan1", "dec31"]),
    help="The populations' date.  [default: as the file says, or mid-year]",
)
@click.option("--per", metavar="1000", help="What the rates are per.")
@click.option("--shares-per", metavar="100", help="What proportion_married and marital_ratio are per.")
@click.option(
    "--irregular",
    type=click.Choice(["unknown", "drop"]),
    help="Give women with irregular unions the status unknown, or leave them out.  [default: unknown]",
)
@click.option(
    "--impute", type=click.Choice(["middle", "random"]), help="Give a month to dates that have only a year or a season."
)
@click.option("--spark", metavar="MASTER", help="Read and count histories or households on Spark, as on local[*].")
@click.option("--dry-run", is_flag=True, help="Show how each file is understood, and store nothing.")
@click.option("--replace", is_flag=True, help="First remove all the dataset's earlier rows of these tables.")
@click.option(
    "--draft",
    metavar="RECIPE",
    type=click.Path(path_type=Path),
    help="Write the load as a recipe, with its open questions, and store nothing.",
)
def load(database: Path, draft: Path | None, **options: Any) -> None:
    """Load files, web addresses or queries into a database, all or nothing.

    A FILE's table is recognised, or else named with its option. Each file option can be repeated.
    In place of a FILE, 'sql:select ... from my_table' is a query on DB itself.
    --map, --set, --recode and --where apply to every file that they fit;
    write TABLE.COL to mean one table's column.
    """
    options = reading.parsed(options)
    if draft:
        _draft(draft, database, options)
        return
    with fertdb.connect() if options["dry_run"] and not database.exists() else created_if_needed(database) as opened:
        with progress.display() as show_stage:
            summary = opened.load(progress=show_stage, **options)
        _show([summary])
        if not summary.dry_run:
            _point_to_check(database)


def _draft(path: Path, database: Path, options: dict[str, Any]) -> None:
    from fertdb.loading import drafts
    from fertdb.shaping.options import LoadOptions
    from fertdb.shaping.questions import OpenQuestions

    questions: list[str] = []
    options["dry_run"] = True
    try:
        with existing(database, read_only=False) if database.exists() else fertdb.connect() as opened:
            opened.load(**options)
    except fertdb.InputError as error:
        questions = error.questions if isinstance(error, OpenQuestions) else [str(error)]
    sources = {name: options.pop(name) for name in ("files", *(table.replace("-", "_") for table in _TABLES))}
    given = LoadOptions.parse({name: value for name, value in options.items() if name not in ("dry_run", "spark")})
    drafts.write(path, database, sources, given, questions)
    click.echo(f"Wrote {path}, with {counted(len(questions), 'open question')}. Nothing was stored.")
    click.echo(f"Next: fertdb build {shlex.quote(str(path))}, which replaces the whole dataset {given.dataset}")


@click.command()
@click.argument("recipe", type=click.Path(path_type=Path))
@limit_options
def build(recipe: Path) -> None:
    """Rebuild a study from a TOML recipe, all or nothing."""
    from fertdb.loading.recipes import Recipe

    database = Recipe.read(recipe).database
    with created_if_needed(database) as opened:
        _show(opened.build(recipe))
        _point_to_check(database)


def _show(summaries: list[Any]) -> None:
    """Warnings go last, to standard error. A dataset's last summary has all of its own."""
    warnings = {}
    for summary in summaries:
        if isinstance(summary, str):
            click.echo(summary)
        else:
            warnings[summary.dataset] = summary.warnings
            click.echo(replace(summary, warnings=()))
    for lines in warnings.values():
        for line in lines:
            click.echo(line, err=True)


def _point_to_check(path: Path) -> None:
    click.echo(f"Next: fertdb check {shlex.quote(str(path))}")


@click.command("estimate-cohabitation")
@database_argument
@click.option(
    "--surveys", required=True, metavar="FILE", help="Needs year, sex, marital_status, conjugal_state, population."
)
@click.option("--legal", required=True, metavar="FILE", help="Needs year, sex, marital_status, population.")
@click.option(
    "--census", metavar="FILE", help="The cohabiting by single age, for groups where graduation goes negative."
)
@click.option(
    "--cohabiting", type=float, help="The number of cohabiting women, and of men.  [default: the surveys' mean]"
)
@click.option("--dataset", metavar="NAME", help="The dataset to store into.  [default: default]")
@reading.options
@click.option(
    "--earlier-years",
    default=0,
    metavar="N",
    help="Take each survey's mean over the year and up to N years before, as Wilson does.  [default: 0]",
)
@click.option(
    "--replace", is_flag=True, help="First remove the dataset's earlier estimates, and with ages its populations."
)
def estimate_cohabitation(database: Path, **options: Any) -> None:
    """Estimate the cohabiting population from surveys and legal totals (Wilson).

    With ages in both files, the result replaces the dataset's populations of those years.
    """
    with created_if_needed(database) as opened:
        _show([opened.estimate_cohabitation(**reading.parsed(options))])


@click.command()
@database_argument
@click.argument("dataset")
def drop(database: Path, dataset: str) -> None:
    """Remove a dataset."""
    with existing(database, read_only=False) as opened:
        stale = opened.drop(dataset)
    click.echo(f"Dropped dataset {dataset}.")
    for table in stale:
        click.echo(f"mart.{table} is now stale.")


@click.command()
@database_argument
@click.argument("measures", metavar="[MEASURE]...", nargs=-1)
def materialize(database: Path, measures: tuple[str, ...]) -> None:
    """Write every measure, or those named, to a table in the schema mart. Later loads keep them current."""
    with existing(database, read_only=False) as opened:
        for table, rows in opened.materialize(*measures).items():
            click.echo(f"mart.{table}: {counted(rows, 'row')}")


COMMANDS = [demo, load, build, estimate_cohabitation, drop, materialize]
