"""Assembles the report: sentences, charts and tables for each dataset, and then checks and provenance."""

import base64
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from fertdb import files
from fertdb.delivery.charts import drawing
from fertdb.delivery.charts.subject import NothingToDraw, Subject
from fertdb.delivery.report import html, sentences
from fertdb.engine.connection import Connection
from fertdb.errors import OptionError
from fertdb.measures.reader import Reader
from fertdb.quoting import identifier, literal
from fertdb.rendering.renderer import one_of
from fertdb.version import __version__

# A single year of histories is too thin for a headline, or for these charts.
_POOLED_CHARTS = (
    "asfr",
    "women",
    "conditional_rates",
    "casfr",
    "never_married",
    "atfr_weights",
    "duration_tfr",
    "cohabitation",
    "parity_progression",
    "parity_table",
    "union_table",
)
_POOLED_YEARS = 5

# No dimension can have a space in its name.
_HEADLINES = """
    select {keys}, year, {year_to} as year_to, tfr, mean_age, tfr.births, age_from, age_to, tfr.note,
        100 * nonmarital_ratio as "outside marriage"
    from ({tfr}) as tfr left join ({ratios}) using (dataset, {keys}, year)
"""
# A survey of women up to 44 catches a few weeks at 45, which would be drawn as a whole age group.
_OLDEST = """
    select max(age + age_width - 1) from (
        select age, age_width from ({asfr}) group by age, age_width qualify sum(exposure) > 0.01 * max(sum(exposure)) over ()
    )
"""
_CHECKS = """
    select dataset, severity, "check", count(*) as times, count(distinct region) as regions,
        min(year) as first_year, max(year) as last_year, min(message) as message
    from checks where {wanted} group by all order by severity desc, dataset, "check"
"""


def write(reader: Reader, connection: Connection, path: Path, dataset: str | None, region: str | None) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise OptionError(f"{path}: a report's file must end in .html.")
    wanted = "true" if dataset is None else one_of("dataset", [dataset])
    sections = [
        section
        for name, kind in connection.rows(f"select distinct dataset, kind from meta.datasets where {wanted} order by 1")
        if (section := _section(reader, connection, name, kind, region))
    ]
    if region is not None and not sections:
        raise OptionError(f'No dataset has figures for the region "{region}". `fertdb show DB tfr` lists the regions.')
    with files.drafted(path) as draft:
        page = html.render(
            "report.html",
            name=Path(connection.name).name,
            version=__version__,
            sections=sections,
            checks=connection.records(_CHECKS.format(wanted=wanted)),
            loads=connection.records(f"from meta.loads where {wanted} order by load_id"),
        )
        draft.write_text(page, encoding="utf-8")


def _section(
    reader: Reader, connection: Connection, dataset: str, kind: str, region: str | None
) -> dict[str, Any] | None:
    connection.progress(f"Reporting on {dataset}")
    keys = ["region", *connection.dimensions()]
    options: dict[str, Any] = {"dataset": dataset} | ({"age_width": 5} if kind != "counts" else {})
    yearly = _headlines(reader, connection, keys, options)
    recent = {}
    if kind == "histories" and (last := connection.value(f"select max(year) from {yearly}")):
        period = (last - _POOLED_YEARS + 1, last)
        oldest = connection.value(
            _OLDEST.format(asfr=reader.render("asfr", dataset=dataset, age_width=5, period=period))
        )
        recent = {"period": period, "ages": (15, oldest) if oldest and oldest < 49 else None}

    columns = ", ".join(map(identifier, keys))
    totals_first = ", ".join(f"{identifier(key)} <> 'all'" for key in keys)
    groups = connection.records(
        f"from {_headlines(reader, connection, keys, options | {'period': recent['period']}) if recent else yearly} "
        f"qualify row_number() over (partition by {columns} order by tfr is null, year desc) = 1 "
        f"order by {totals_first}, tfr is null, births desc nulls last, {columns}"
    )
    lead = next((group for group in groups if region in (None, group["region"])), None)
    if lead is None and region is not None:
        return None
    options["where"] = {key: lead[key] for key in keys} if lead else {}
    own = " and ".join(f"{identifier(key)} = {literal(value)}" for key, value in options["where"].items()) or "false"

    leading = []
    subject = partial(Subject, reader, fetched={})
    for sentence in sentences.SENTENCES:
        with suppress(NothingToDraw):
            about = subject(options | {"period": recent.get("period")})
            text = sentence(about)
            leading.append(text + "".join(f" {assumption}." for assumption in dict.fromkeys(about.assumptions)))
    named = [dataset] * (dataset != "default") + [value for value in options["where"].values() if value != "all"]
    return {
        "dataset": dataset,
        "title": ", ".join(named) or "All women",
        "keys": [key for key in keys if len({group[key] for group in groups}) > 1],
        "grouped": "age_width" in options,
        "sentences": leading,
        "charts": list(_charts(subject, options, recent)),
        "groups": groups,
        "years": connection.records(
            f'from {yearly} where {own} and coalesce(tfr, "outside marriage") is not null order by year desc'
        ),
    }


def _headlines(reader: Reader, connection: Connection, keys: list[str], options: dict[str, Any]) -> str:
    query = _HEADLINES.format(
        keys=", ".join(map(identifier, keys)),
        year_to="tfr.year_to" if "period" in options else "year",
        tfr=reader.render("tfr", **options),
        ratios=reader.render("birth_ratios", **options),
    )
    return connection.scratch(connection.scratch_name(), f"as {query}")


def _charts(
    about: Callable[[dict[str, Any]], Subject], options: dict[str, Any], recent: dict[str, Any]
) -> Iterator[dict[str, str]]:
    for name in drawing.CHARTS:
        subject = about(options | (recent if name in _POOLED_CHARTS else {}))
        with suppress(NothingToDraw):
            picture = base64.b64encode(drawing.picture(drawing.draw(name, subject), "svg")).decode()
            yield {"title": drawing.title(name), "caption": subject.caption, "picture": picture}
