"""The options that say how to read a file, for every command that reads one."""

from typing import Any

import click

from fertdb.cli.arguments import Command, pairs

_OPTIONS = [
    pairs("--map", "COL=SOURCE", "Read a column from another heading."),
    pairs("--set", "COL=VALUE", "Give a value to a column that a file lacks."),
    pairs("--recode", "COL:OLD=NEW", "Say what a value means."),
    pairs("--where", "COL=VALUE", "Keep only these rows."),
    click.option("--dates", type=click.Choice(["cmc", "dmy", "mdy"]), help="How dates are written, if not as in ISO."),
]


def options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def parsed(given: dict[str, Any]) -> dict[str, Any]:
    """A command's options, with these in the form that Python callers give them."""
    constants = {column: _only(f"--set {column}", values) for column, values in (given["set"] or {}).items()}
    return given | {"set": constants, "recode": _recodes(given["recode"] or {})}


def _only(option: str, values: list[str]) -> str:
    if len(set(values)) > 1:
        raise click.UsageError(f"{option} is given more than one value: {', '.join(values)}.")
    return values[0]


def _recodes(given: dict[str, list[str]]) -> dict[str, dict[str, str]]:
    recodes: dict[str, dict[str, str]] = {}
    for left, values in given.items():
        column, colon, old = left.partition(":")
        if not colon:
            raise click.UsageError(f'--recode takes COL:OLD=NEW, and "{left}" has no colon.')
        for value in values:
            # The old value may hold an = of its own, as >=45 does.
            more, equals, new = value.rpartition("=")
            text = old + equals + more
            recodes.setdefault(column, {})[text] = _only(
                f"--recode {left}", [recodes.get(column, {}).get(text, new), new]
            )
    return recodes
