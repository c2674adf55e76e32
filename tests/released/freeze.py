"""Records what a release promises. From the checkout: PYTHONPATH=tests python tests/released/freeze.py

It adds new public names to interface.txt, and stores a database of simulated data if its format has none yet.
Nothing that it has written may be edited or removed.
"""

import dataclasses
import inspect
import lzma
import tempfile
from pathlib import Path

import click

import fertdb
from fertdb.cli import main
from fertdb.engine import migrations
from support import GROUPS, births, marriages, stack, women

HERE = Path(__file__).parent
INTERFACE = HERE / "interface.txt"


def interface(db):
    """One line for each public function's argument, command's flag, chart, view's column, and macro's argument."""
    from fertdb.delivery.charts.drawing import CHARTS
    from fertdb.loading.summary import LoadSummary
    from fertdb.rendering import templates
    from fertdb.rendering.options import MeasureOptions
    from fertdb.shaping.options import LoadArguments

    functions = {name: getattr(fertdb, name) for name in fertdb.__all__}
    functions |= {f"Database.{name}": method for name, method in inspect.getmembers(fertdb.Database) if name[0] != "_"}
    for name, function in functions.items():
        yield f"python {name}"
        if inspect.isfunction(function) or dataclasses.is_dataclass(function):
            for place, argument in enumerate(inspect.signature(function).parameters.values()):
                if argument.name != "self" and argument.kind != argument.VAR_KEYWORD:
                    position = "keyword" if argument.kind == argument.KEYWORD_ONLY else place
                    need = "required" if argument.default is argument.empty else "optional"
                    yield f"python {name} {position} {argument.name} {need}"
    # The labels are those under which the fields were first pinned.
    for label, kind in {
        "LoadArguments": LoadArguments,
        "MeasureOptions": MeasureOptions,
        "LoadReport": LoadSummary,
    }.items():
        yield from (f"python {label} {name}" for name in kind.__annotations__)
    for name, command in main.commands.items():
        for place, parameter in enumerate(command.params):
            words = parameter.opts if isinstance(parameter, click.Option) else [f"{place} {parameter.name}"]
            yield from (f"command {name} {word}" for word in words)
            yield from (f"command {name} {words[0]} {choice}" for choice in getattr(parameter.type, "choices", ()))
    yield from (f"chart {name}" for name in CHARTS)
    for name, measure in templates.measures().items():
        yield from (f"measure {name} --{option}" for option in measure.options)
        yield from (
            f"measure {name} {column}" for column in measure.columns if measure.fit or column in measure.optional
        )
    for row in db.rows(
        "select schema_name || '.' || table_name, column_name, data_type from duckdb_columns() "
        "where database_name = current_database() and schema_name in ('main', 'data', 'meta', 'ref')"
    ).rows:
        yield "column " + " ".join(row)
    for row in db.rows(
        "select function_name, unnest(parameters) from duckdb_functions() "
        "where database_name = current_database() and schema_name = 'main'"
    ).rows:
        yield "macro " + " ".join(row)


def fill(db):
    statuses = [{"marital_status": status, "education": "low"} for status in ("married", "never_married")]
    db.load(
        stack(*(births(**status) for status in statuses)),
        stack(*(women(**status) for status in statuses)),
        marriages([20] * len(GROUPS), education="low"),
        by="education",
        dataset="simulated_counts",
    )
    db.load(rates=births().rename(columns={"births": "asfr"}), per=1000, dataset="simulated_rates")
    ages = range(15, 50)
    db.load(
        stack(*(births(5, ages, birth_order="1+", cohort=[2020 - age - older for age in ages]) for older in (0, 1))),
        stack(*(women(500, ages, parity=parity) for parity in ("0", "1+"))),
        divorces=births().rename(columns={"births": "divorces"}),
        life_table=births(4.9).rename(columns={"births": "Lx"}),
        dataset="simulated_life_tables",
    )
    register = fertdb.simulate(60, seed=1)
    db.load(**register, dataset="simulated_register")
    db.load(households=fertdb.simulate_census(register), dataset="simulated_census")
    db.define("halved", "-- Half the TFR.\nselect dataset, region, year, education, tfr / 2 as half, note from tfr")
    db.materialize("tfr", "halved")
    db.save("my_rates", "asfr", dataset="simulated_counts")
    db.rows(
        "create table notes as select 'kept' as note; create view mine as select dataset, 2 * tfr as twice from tfr"
    )
    db.rows("checkpoint")


if __name__ == "__main__":
    with fertdb.connect() as empty:
        pinned = INTERFACE.read_text().splitlines() if INTERFACE.exists() else []
        INTERFACE.write_text("\n".join(sorted({*pinned, *interface(empty)})) + "\n")
    if not (frozen := HERE / f"format_{migrations.known()[-1].version}.duckdb.xz").exists():
        with tempfile.TemporaryDirectory() as folder:
            with fertdb.connect(path := Path(folder) / "study.duckdb") as database:
                fill(database)
            frozen.write_bytes(lzma.compress(path.read_bytes()))
