"""The commands that read a database."""

from pathlib import Path
from typing import Any

import click

from fertdb.cli.arguments import database_argument, existing, format_option, pairs
from fertdb.cli.output import print_rows


@click.command()
@database_argument
@click.argument("measure")
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@pairs("--where", "COL=VALUE", "Only these rows. Repeat it for several values.")
@click.option("--ages", metavar="15-44", help="Only these ages.")
@click.option("--age-width", metavar="5", help="Add ages up to groups this wide.")
@click.option("--period", metavar="2001-2003", help="Add up the counts of these years.")
@click.option(
    "--pool", multiple=True, metavar="DIMENSION", help="Add up the counts over region, year or a --by column."
)
@click.option("--last-months", metavar="36", help="Of histories, only the months before each woman's exit month.")
@click.option(
    "--infants", type=click.Choice(["unique", "multiple"]), help="Of households, one birth a mother or every infant."
)
@click.option("--se", is_flag=True, help="Add a standard error and a 95% interval.")
@click.option("--horizon", metavar="15", help="The durations that a duration-based TFR sums.")
@click.option("--censor-age", metavar="45", help="The age at which duration-based rates end.")
@click.option("--by-union-order", is_flag=True, help="Tell first unions from later ones.")
@click.option(
    "--cohabitation-groups", metavar="1,2,4", help="Group the years of premarital cohabitation by their first."
)
@click.option("--from", "from_", metavar="YEAR", help="The year, or group, to compare with.")
@click.option("--to", metavar="YEAR", help="The year, or group, to compare.")
@click.option("--compare", metavar="DIMENSION", help="What --from and --to are values of, if not years.")
@click.option("--lag-months", metavar="9", help="For aTFR, the months from marriage to first exposure.")
@click.option("--least-squares", is_flag=True, help="Fit coale_trussell by least squares even to counts.")
@click.option("--marriage-age", metavar="30", help="For pick_two, the mean age at first marriage.")
@click.option("--target-tfr", metavar="2.1", help="For pick_two, the TFR to reach.")
@click.option("--ever-marrying", metavar="0.9", help="For pick_two, the share who ever marry.  [default: 1]")
@format_option
@click.option("--sql", "print_sql", is_flag=True, help="Print the query, and don't run it.")
@click.option("--save", metavar="NAME", help="Keep the result as the table mart.NAME.")
def show(database: Path, measure: str, output_format: str, print_sql: bool, save: str | None, **options: Any) -> None:
    """Print a measure. `fertdb measures` lists them."""
    from fertdb.rendering import templates

    with existing(database, read_only=save is None) as opened:
        if save is not None:
            opened.save(save, measure, **options)
            click.echo(f"Saved as mart.{save}.", err=True)
        if print_sql:
            click.echo(opened.render(measure, **options))
            return
        result = opened.measure_rows(measure, **options)
    print_rows(result, output_format)
    if not result.rows and (needs := templates.measure(measure).needs):
        filtered = " Nothing may match the options given." if any(options.values()) else ""
        click.echo(
            f"No rows. {measure} needs {', '.join(needs)}; `fertdb datasets` shows what is loaded.{filtered}", err=True
        )


@click.command()
@database_argument
@click.argument("query")
@format_option
def sql(database: Path, query: str, output_format: str) -> None:
    """Run a read-only SQL query."""
    with existing(database) as opened:
        print_rows(opened.rows(query), output_format)


@click.command()
@format_option
def measures(output_format: str) -> None:
    """List the measures."""
    from fertdb.engine.connection import Rows
    from fertdb.rendering import templates

    found = [(measure.name, measure.summary) for measure in templates.measures().values()]
    print_rows(Rows(["measure", "description"], found), output_format)


@click.command()
@database_argument
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@click.option("--list", "list_women", is_flag=True, help="List the women behind the findings about histories.")
@format_option
def check(database: Path, dataset: str | None, list_women: bool, output_format: str) -> None:
    """List the findings about the data."""
    from fertdb.engine.connection import Rows

    with existing(database) as opened:
        if list_women:
            query = "from data.history_problems where dataset = coalesce(?, dataset) order by all"
            print_rows(opened.rows(query, [dataset]), output_format)
            return
        found = opened.measure_rows("checks", dataset=dataset)
        stale = opened.rows("select table_name from meta.mart_tables where stale order by 1").rows
    if output_format != "table":
        print_rows(found, output_format)
    elif found.rows:
        # The message goes last, where it can wrap.
        order = sorted(range(len(found.columns)), key=lambda position: found.columns[position] == "message")
        print_rows(Rows([found.columns[i] for i in order], [tuple(row[i] for i in order) for row in found.rows]))
    else:
        click.echo("No findings.")
    for (table,) in stale:
        click.echo(f"mart.{table} is stale: the data have changed since it was saved.", err=True)


@click.command()
@database_argument
@format_option
def datasets(database: Path, output_format: str) -> None:
    """List the datasets, and what each holds."""
    with existing(database) as opened:
        print_rows(opened.rows("select * from meta.datasets order by dataset, input_table"), output_format)


COMMANDS = [show, sql, measures, check, datasets]
