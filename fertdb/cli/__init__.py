"""The command line: a thin layer over `fertdb.connect`. Heavy imports wait until a command runs."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from fertdb.cli import definitions, delivery, inputs, output, results, tools
from fertdb.errors import FertdbError
from fertdb.version import __version__


class _Commands(click.Group):
    """Turns a user's mistake, or a failure to write, into one message and exit status 1."""

    def main(self, args: Sequence[str] | None = None, *rest: Any, **settings: Any) -> Any:
        output.prepare_streams()
        # Left to find the arguments, click on Windows expands patterns and variables, even in quotes.
        if args is None:
            args = [_at_home(word) for word in sys.argv[1:]]
        return super().main(args, *rest, **settings)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _as_messages():  # --help and --version print from here
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _as_messages():
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result


def _at_home(word: str) -> str:
    """The shells of Windows leave ~ to the program."""
    is_path = sys.platform == "win32" and word.startswith(("~/", "~\\"))
    return str(Path(word).expanduser()) if is_path else word


@contextmanager
def _as_messages() -> Iterator[None]:
    try:
        yield
    except FertdbError as error:
        raise click.ClickException(str(error)) from error
    except BrokenPipeError:  # the reader, such as head, has had enough
        output.discard_unwritten()
        raise click.exceptions.Exit(0) from None
    except OSError as error:
        output.discard_unwritten()
        place = f"{error.filename} can't be used" if error.filename else "The output can't be written"
        raise click.ClickException(
            f"{place}: {error.strerror or error}. Check the path, and the room on the disk."
        ) from error


@click.group(
    cls=_Commands,
    commands=[*inputs.COMMANDS, *results.COMMANDS, *definitions.COMMANDS, *delivery.COMMANDS, *tools.COMMANDS],
)
@click.version_option(__version__, prog_name="fertdb")
def main() -> None:
    """An analytic database for fertility and nuptiality. Start with `fertdb demo`."""
