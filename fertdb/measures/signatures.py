"""Writes named.py from the headers of the measures' SQL files. Run it with `make docs`.

Editors read a method's options from its source and run nothing, so each signature has to be written out.
"""

import inspect
import re
import textwrap

from fertdb.rendering import templates
from fertdb.rendering.options import MeasureOptions
from fertdb.rendering.templates import Template

_WIDTH = 120
_INDENT = " " * 8
_OPENING = '''\
"""One method for each measure. Generated from sql/measures/ by `make docs`: edit the SQL files' headers, not this."""

# mypy: disable-error-code="empty-body"

from collections.abc import {collections}
from typing import TYPE_CHECKING

from fertdb.measures.by_name import ByName, measure_method

if TYPE_CHECKING:
    from pandas import DataFrame


class Measures(ByName):
    """The measures of a database. docs/measures.md describes their rows and columns."""
'''
_METHOD = '''
    @measure_method
    def {name}(
        self,
        *,
{parameters}
    ) -> "DataFrame":
        """{docstring}
        """
'''


def module() -> str:
    methods = "".join(map(_method, templates.measures().values()))
    collections = sorted(set(re.findall(r"collections\.abc\.(\w+)", methods)))
    return _OPENING.format(collections=", ".join(collections)) + methods.replace("collections.abc.", "")


def _method(measure: Template) -> str:
    options = ["dataset", "where", *measure.options]
    parameters = [f"{_INDENT}{option}: {MeasureOptions.__annotations__[option]} = None," for option in options]
    summary = textwrap.fill(measure.summary, _WIDTH - 3, initial_indent=_INDENT, subsequent_indent=_INDENT)
    meanings = _meanings()
    hanging = textwrap.TextWrapper(_WIDTH, initial_indent=_INDENT, subsequent_indent=f"{_INDENT}    ")
    described = [hanging.fill(f"{option}: {meanings[option]}") for option in options]
    docstring = "\n".join([summary.lstrip(), "", *described])
    return _METHOD.format(name=measure.name, parameters="\n".join(parameters), docstring=docstring)


def _meanings() -> dict[str, str]:
    """What the docstring of MeasureOptions says of each option. A line may name several."""
    lines = re.findall(r"^([\w, ]+): (.+)$", inspect.getdoc(MeasureOptions) or "", re.MULTILINE)
    return {option: meaning for options, meaning in lines for option in options.split(", ")}


if __name__ == "__main__":
    print(module(), end="")
