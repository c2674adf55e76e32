"""Writes docs/measures.md from the headers of the measures' SQL files. Run it with `make docs`."""

from fertdb.rendering import templates
from fertdb.rendering.options import as_flag
from fertdb.rendering.templates import Template

_OPENING = """\
# Measure reference

<!-- Generated from sql/measures/ by `make docs`. Edit the SQL files' headers, not this page. -->

Each measure is a view and a table macro, a Python method, and an argument of `fertdb show`. Every row has the keys
`dataset`, `region` and `year`, and one more for each dimension loaded with `--by`. Every measure takes `--dataset` and
`--where`; [queries.md](queries.md) explains the options, and [methods.md](methods.md) the rules. Rates are per woman,
never per 1,000.
"""


def page() -> str:
    measures = templates.measures().values()
    index = [f"| [{measure.name}](#{measure.name}) | {measure.summary} |" for measure in measures]
    return "\n".join([_OPENING, "| measure | gives |", "|---|---|", *index, "", *map(_section, measures)])


def _section(measure: Template) -> str:
    described = templates.glossary() | measure.columns
    when = {name: f" (with `{as_flag(option)}`)" for name, option in measure.optional.items()}
    facts = [
        "One row for each key" + "".join(f", `{column}`" for column in measure.rows if column not in when) + ".",
        f"Needs {', '.join(measure.needs)}." if measure.needs else "",
        f"Options: {', '.join(f'`{as_flag(name)}`' for name in measure.options)}." if measure.options else "",
        "Fitted in Python, so it has no view; `--save` stores it." if measure.fit else "",
        f"[SQL](../sql/measures/{measure.topic}/{measure.name}.sql).",
    ]
    paragraphs = [f"## {measure.name}", measure.summary, measure.description, " ".join(filter(None, facts))]
    table = [
        "| column | meaning |",
        "|---|---|",
        *(f"| `{name}` | {described[name]}{when.get(name, '')} |" for name in measure.own_columns(measure.options)),
    ]
    return "\n\n".join([*filter(None, paragraphs), "\n".join(table)]) + "\n"


if __name__ == "__main__":
    print(page(), end="")
