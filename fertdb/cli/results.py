"""The commands that read a database."""

from pathlib import Path
from typing import Any

import click

from fertdb.cli.arguments import database_argument, existing, format_option, limit_options, measure_options
from fertdb.cli.findings import print_findings
from fertdb.cli.output import print_rows


@click.command()
@database_argument
@click.argument("measure")
@measure_options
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
    built_in = templates.built_in().get(measure)
    if not result.rows and built_in is None:
        click.echo(
            f"No rows. If {measure} does not name a --by column, it reads the rows for all; --pool makes those.",
            err=True,
        )
    if not result.rows and built_in and (needs := built_in.needs):
        filtered = " Nothing may match the options given. Besides," if any(options.values()) else ""
        click.echo(
            f"No rows.{filtered} {measure} needs {', '.join(needs)}; `fertdb datasets` shows what is loaded.", err=True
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
@click.argument("database", metavar="[DB]", required=False, type=click.Path(path_type=Path))
@limit_options
@format_option
def measures(database: Path | None, output_format: str) -> None:
    """List the measures. With DB, your own too."""
    from fertdb.engine.connection import Rows
    from fertdb.rendering import templates

    found = [(measure.name, measure.summary) for measure in templates.measures().values()]
    if database is not None:
        with existing(database) as opened:
            found += opened.rows("select measure, description from meta.definitions order by measure").rows
    print_rows(Rows(["measure", "description"], found), output_format)


@click.command()
@database_argument
@click.option("--dataset", metavar="NAME", help="Only this dataset.")
@click.option("--list", "list_women", is_flag=True, help="List the women behind the findings about histories.")
@format_option
def check(database: Path, dataset: str | None, list_women: bool, output_format: str) -> None:
    """List the findings about the data. Alike ones are grouped, except in CSV and JSON."""
    with existing(database) as opened:
        if list_women:
            for (name,) in opened.rows(
                "select dataset from meta.datasets where input_table = 'women' and not has_records"
            ).rows:
                click.echo(f"The women of {name} can't be listed: only Spark's counts are here.", err=True)
            query = "from data.history_problems where dataset = coalesce(?, dataset) order by all"
            print_rows(opened.rows(query, [dataset]), output_format)
            return
        found = opened.measure_rows("checks", dataset=dataset)
        stale = opened.rows("select table_name from meta.mart_tables where stale order by 1").rows
    if output_format == "table":
        print_findings(found)
    else:
        print_rows(found, output_format)
    for (table,) in stale:
        click.echo(f"mart.{table} is stale: its data or its formula have changed since it was written.", err=True)


@click.command()
@database_argument
@format_option
def datasets(database: Path, output_format: str) -> None:
    """List the datasets, and what each holds."""
    with existing(database) as opened:
        print_rows(opened.rows("select * from meta.datasets order by dataset, input_table"), output_format)


COMMANDS = [show, sql, measures, check, datasets]
