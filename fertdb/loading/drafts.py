"""Writes a load as a recipe, with its open questions as comments."""

import json
import os
import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fertdb.errors import OptionError
from fertdb.files import drafted
from fertdb.reading.sources import is_path
from fertdb.shaping.options import LoadOptions

_OPTION = re.compile(r"--([a-z][a-z-]+) ((?:'[^']*'|\"'\"|[^\s'])+)")
_PAIRED = ("map", "set", "where", "scale")


def write(
    path: Path, database: Path, sources: Mapping[str, Sequence[str]], options: LoadOptions, questions: Sequence[str]
) -> None:
    """An existing file is never replaced, since it may hold the user's answers."""
    if path.exists():
        raise OptionError(f"{path} exists already. Name a new file after --draft, or remove it.")

    def relative(file: str | Path) -> str:
        return Path(os.path.relpath(Path(file).expanduser(), path.parent)).as_posix() if is_path(file) else str(file)

    lines = [f"database = {_value(relative(database))}", "", "[[load]]"]
    lines += [f"{table} = {_value([relative(file) for file in own])}" for table, own in sources.items() if own]
    options = replace(options, dictionary=tuple(map(relative, options.dictionary)))
    if options.survey and options.survey.endswith(".toml"):
        options = replace(options, survey=relative(options.survey))
    for name, value in options.given().items():
        lines += _entries([name], value)
    for number, question in enumerate(questions, start=1):
        lines += ["", *(f"# {line}" for line in f"QUESTION {number}: {question}".splitlines())]
        if answers := _answers(question):
            lines += [
                "# To answer, fill in the words in capitals and remove the # of the lines that you need:",
                *(f"# {line}" for line in answers),
            ]
    with drafted(path) as draft:
        text = "\n".join(re.sub(r"[\x00-\x08\x0a-\x1f\x7f]", " ", line) for line in lines)
        draft.write_text(text + "\n", encoding="utf-8")


def _value(value: object) -> str:
    if isinstance(value, list | tuple):
        return _value(value[0]) if len(value) == 1 else f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False)


def _entries(keys: list[str], value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [line for key, own in value.items() for line in _entries([*keys, key], own)]
    return [
        f"{'.'.join(key if re.fullmatch('[A-Za-z0-9_-]+', key) else _value(key) for key in keys)} = {_value(value)}"
    ]


def _answers(question: str) -> list[str]:
    """The options that a question offers, as lines of a recipe."""
    lines = []
    for flag, word in _OPTION.findall(question):
        name = flag.replace("-", "_")
        try:
            (value,) = shlex.split(word.rstrip(".,;:)"))
        except ValueError:
            continue
        left, equals, right = value.rpartition("=") if name == "recode" else value.partition("=")
        if name == "recode" and equals and ":" in left:
            lines += _entries([name, *left.split(":", 1)], right)
        elif name in _PAIRED and equals:
            lines += _entries([name, left], right)
        elif name in LoadOptions.__annotations__ and name not in (*_PAIRED, "recode"):
            lines += _entries([name], value)
    return list(dict.fromkeys(lines))
