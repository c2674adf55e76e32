"""The commands that hand results to other programs, and to readers."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from fertdb.cli.arguments import Command, database_argument, existing, measure_options
from fertdb.cli.output import print_rows
from fertdb.messages import counted


def _delivery_options(command: Command) -> Command:
    command = click.option(
        "--include", metavar="NAME", multiple=True, help="Also this saved table or fitted measure. Repeat it for more."
    )(command)
    command = click.option(
        "--min-count", metavar="5", type=int, help="Withhold smaller counts, and what gives them away."
    )(command)
    command = click.option("--age-width", metavar="5", help="Add ages up to groups this wide.")(command)
    return click.option("--dataset", metavar="NAME", help="Only this dataset.")(command)


def _sizes(tables: Mapping[str, int]) -> str:
    if click.get_current_context().params["min_count"]:
        click.echo("With --min-count, only the measures of births and women by age and status have rows.", err=True)
    return f"{counted(len(tables), 'table')} with {counted(sum(tables.values()), 'row')}"


@click.command()
@database_argument
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--format",
    type=click.Choice(["parquet", "csv", "xlsx", "duckdb", "superset"]),
    default="parquet",
    show_default=True,
)
@_delivery_options
def export(database: Path, folder: Path, **options: Any) -> None:
    """Write the measures and facts to a folder, with a data dictionary.

    The format superset is duckdb with a bundle that Apache Superset imports.
    """
    with existing(database) as opened:
        click.echo(f"Exported {_sizes(opened.export(folder, **options))} to {folder}.")


@click.command()
@database_argument
@click.argument("url")
@click.option("--schema", default="fertdb", show_default=True, metavar="NAME", help="The schema to publish in.")
@_delivery_options
def publish(database: Path, url: str, **options: Any) -> None:
    """Copy the measures and facts to PostgreSQL.

    URL is postgresql://user@host/database. Give the password in PGPASSWORD or ~/.pgpass.
    """
    if str(database).startswith(("postgres:", "postgresql:")):  # the usual message would quote it, password and all
        raise click.UsageError("The database file comes first, and the address second.")
    with existing(database) as opened:
        click.echo(f"Published {_sizes(opened.publish(url, **options))} in the schema {options['schema']}.")


@click.command()
@database_argument
@click.argument("chart", required=False)
@click.option("--out", type=click.Path(path_type=Path), metavar="FILE", help="A .png or .svg.  [default: CHART.png]")
@measure_options
def plot(database: Path, chart: str | None, out: Path | None, **options: Any) -> None:
    """Draw a chart. Without CHART, list them."""
    from fertdb import extras
    from fertdb.engine.connection import Rows

    if chart is None:
        extras.require("matplotlib", "charts", "A chart")
        from fertdb.delivery.charts import drawing

        print_rows(Rows(["chart", "description"], [(name, drawing.title(name)) for name in drawing.CHARTS]))
        return
    out = out or Path(f"{chart}.png")
    with existing(database) as opened:
        figure = opened.plot(chart, out, **options)
    click.echo(f"{out}: {' '.join(figure.axes[0].get_title('left').split())}")


@click.command()
@database_argument
@click.option("--out", type=click.Path(path_type=Path), default="report.html", show_default=True, metavar="FILE")
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@click.option("--region", metavar="NAME", help="The region to chart.  [default: all, or the one with most births]")
def report(database: Path, out: Path, dataset: str | None, region: str | None) -> None:
    """Write one HTML page of findings, charts and checks."""
    with existing(database) as opened:
        opened.report(out, dataset, region)
    click.echo(f"The report is {out}.")


COMMANDS = [export, publish, plot, report]
