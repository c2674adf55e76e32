"""The command line: a thin layer over `fertdb.connect`. Heavy imports wait until a command runs."""

import os
import sys
from typing import Any

import click

from fertdb.cli import definitions, delivery, inputs, results, tools
from fertdb.errors import FertdbError
from fertdb.version import __version__


class _Commands(click.Group):
    """Turns a user's mistake into one message and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FertdbError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:  # the reader, such as head, has had enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return None


@click.group(
    cls=_Commands,
    commands=[*inputs.COMMANDS, *results.COMMANDS, *definitions.COMMANDS, *delivery.COMMANDS, *tools.COMMANDS],
)
@click.version_option(__version__, prog_name="fertdb")
def main() -> None:
    """An analytic database for fertility and nuptiality. Start with `fertdb demo`."""
