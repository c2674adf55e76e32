"""Arguments that several commands share, and the parsing of COL=VALUE options."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

import fertdb

if TYPE_CHECKING:
    from fertdb.database import Database

Command = TypeVar("Command", bound=Callable[..., Any])


def limit_options(command: Command) -> Command:
    """The options for opening a database, which the command itself never sees."""

    def keep(context: click.Context, option: click.Parameter, value: object) -> None:
        context.meta.setdefault("limits", {})[option.name] = value

    for name, metavar, help in (
        ("--threads", "N", "How many cores to use."),
        ("--memory-limit", "4GB", "Work that needs more memory spills to disk."),
    ):
        command = click.option(name, metavar=metavar, expose_value=False, callback=keep, help=help)(command)
    return command


def database_argument(command: Command) -> Command:
    return click.argument("database", metavar="DB", type=click.Path(path_type=Path))(limit_options(command))


format_option = click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    help="csv and json give full precision.",
)


def pairs(name: str, metavar: str, help: str) -> Callable[[Command], Command]:
    """A repeatable COL=VALUE option, whose value is {column: [values]}."""

    def parse(context: click.Context, option: click.Parameter, texts: Sequence[str]) -> dict[str, list[str]] | None:
        parsed: dict[str, list[str]] = {}
        for text in texts:
            column, equals, value = text.partition("=")
            if not (column and equals):
                raise click.BadParameter(f'"{text}" is not {metavar}.')
            parsed.setdefault(column.strip(), []).append(value)
        return parsed or None

    return click.option(name, multiple=True, metavar=metavar, callback=parse, help=help)


_MEASURE_OPTIONS = [
    click.option("--dataset", metavar="NAME", help="Only this dataset."),
    pairs("--where", "COL=VALUE", "Only these rows. Repeat it for several values."),
    click.option("--ages", metavar="15-44", help="Only these ages."),
    click.option("--age-width", metavar="5", help="Add ages up to groups this wide."),
    click.option("--period", metavar="2001-2003", help="Add up the counts of these years."),
    click.option(
        "--pool", multiple=True, metavar="DIMENSION", help="Add up the counts over region, year or a --by column."
    ),
    click.option("--last-months", metavar="36", help="Of histories, only the months before each woman's exit month."),
    click.option(
        "--infants",
        type=click.Choice(["unique", "multiple"]),
        help="Of households, one birth a mother or every infant.",
    ),
    click.option("--se", is_flag=True, help="Add a standard error and a 95% interval."),
    click.option(
        "--se-method", metavar="jackknife", help="linearised, or the jackknife of DHS reports.  [default: linearised]"
    ),
    click.option("--horizon", metavar="15", help="The durations that a duration-based TFR sums."),
    click.option("--censor-age", metavar="45", help="The age at which duration-based rates end."),
    click.option("--by-union-order", is_flag=True, help="Tell first unions from later ones."),
    click.option(
        "--cohabitation-groups", metavar="1,2,4", help="Group the years of premarital cohabitation by their first."
    ),
    click.option("--from", "from_", metavar="YEAR", help="The year, or group, to compare with."),
    click.option("--to", metavar="YEAR", help="The year, or group, to compare."),
    click.option("--compare", metavar="DIMENSION", help="What --from and --to are values of, if not years."),
    click.option("--lag-months", metavar="9", help="For aTFR, the months from marriage to first exposure."),
    click.option("--least-squares", is_flag=True, help="Fit coale_trussell by least squares even to counts."),
    click.option("--marriage-age", metavar="30", help="For pick_two, the mean age at first marriage."),
    click.option("--target-tfr", metavar="2.1", help="For pick_two, the TFR to reach."),
    click.option("--ever-marrying", metavar="0.9", help="For pick_two, the share who ever marry.  [default: 1]"),
    click.option("--cohorts", metavar="1970-1979", help="Only the women born in these years."),
    click.option("--complete", metavar="freeze|trend", help="Forecast the ages that a cohort has not reached."),
    click.option("--cohort-rule", metavar="year_minus_age", help="lexis, or year_minus_age as at ONS."),
    click.option("--share-of-girls", metavar="0.488", help="For reproduction.  [default: 100 in 205]"),
]


def measure_options(command: Command) -> Command:
    for option in reversed(_MEASURE_OPTIONS):
        command = option(command)
    return command


@contextmanager
def existing(path: Path, read_only: bool = True) -> Iterator["Database"]:
    """A database that must be there already."""
    with fertdb.connect(
        path, read_only=read_only or not path.exists(), **click.get_current_context().meta["limits"]
    ) as database:
        yield database


@contextmanager
def created_if_needed(path: Path) -> Iterator["Database"]:
    """A database to write to. If it is new and the work fails, no file is left behind."""
    new = not path.exists()
    with fertdb.connect(path, **click.get_current_context().meta["limits"]) as database:
        try:
            yield database
        except BaseException:
            if new and not database.rows("select 1 from meta.loads limit 1").rows:
                database.close()
                path.unlink(missing_ok=True)
            raise
