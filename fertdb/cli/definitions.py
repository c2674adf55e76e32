"""The commands for measures of one's own."""

from pathlib import Path

import click

from fertdb.cli.arguments import database_argument, existing


@click.command()
@database_argument
@click.argument("files", metavar="FILE.sql...", nargs=-1, required=True, type=click.Path(path_type=Path))
def define(database: Path, files: tuple[Path, ...]) -> None:
    """Store a SQL query as a measure of your own.

    The query reads the public views. The measure has the file's name, and the comment that opens the file describes it.
    Defining it again replaces it.
    """
    with existing(database, read_only=False) as opened:
        for file in files:
            click.echo(opened.define(file))


@click.command()
@database_argument
@click.argument("name")
def undefine(database: Path, name: str) -> None:
    """Remove a measure of your own."""
    with existing(database, read_only=False) as opened:
        opened.undefine(name)
    click.echo(f"Removed the measure {name}.")


COMMANDS = [define, undefine]
