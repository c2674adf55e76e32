"""Lays a rendered query out for reading.

Only white space changes, so the query stays the one that fertdb runs. Formatters that parse SQL write it anew.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

_WIDTH = 120
_INDENT = "    "
_TOKEN = re.compile(r"""\s*(?:'[^']*'|"[^"]*"|--.*|\w+|\|\||\S)""")
_OPENS, _CLOSES = ("(", "[", "{", "case"), (")", "]", "}", "end")
_CLAUSE = re.compile(
    r"(with|select|from|where|group by|having|window|qualify|order by|limit|union|(\w+ )?join)\b"
    r"|\"?\w+\"? as (not )?(materialized )?\("
)
# Where a long line is broken first: before these words, but after select or a comma. Then inside its longest bracket.
_BREAKS = (
    ("select", "from", "where", "group", "union"),
    ("when", "else"),
    (",",),
    ("then",),
    ("or",),
    ("and",),
    ("||", "/"),
)


@dataclass
class _Bracket:
    """An open bracket or case, with the indent of its first line."""

    indent: int
    holds_query: bool = False


def laid_out(sql: str) -> str:
    lines: list[str] = []
    brackets = [_Bracket(-1)]
    waiting = list(_lines(sql))[::-1]
    while waiting:
        tokens = waiting.pop()
        text = "".join(tokens).strip()
        if not text:
            lines += [""] if lines and lines[-1] and not lines[-1].endswith("(") else []
            continue
        upcoming = next((line for line in (tokens, *reversed(waiting)) if line and not _is_comment(line)), tokens)
        indent = _indent("".join(upcoming).strip(), brackets[-1])
        places = _breaks([token.strip() for token in tokens], too_long=len(_INDENT * indent + text) > _WIDTH)
        if places:
            waiting += [tokens[start:stop] for start, stop in pairwise([0, *places, len(tokens)])][::-1]
            continue
        lines.append(_INDENT * indent + text)
        for word in map(str.strip, tokens):
            if word in _OPENS:
                brackets.append(_Bracket(indent))
            elif word in _CLOSES and len(brackets) > 1:
                brackets.pop()
            elif word in ("select", "with"):
                brackets[-1].holds_query = True
    return "\n".join(lines)


def _lines(sql: str) -> Iterator[list[str]]:
    """Each line's tokens, with the spaces before them. A line break inside quotes ends no line."""
    line: list[str] = []
    for token in _TOKEN.findall(sql):
        for _ in range(min(token[: -len(token.lstrip())].count("\n"), 2)):
            if not "".join(line).strip().startswith("-- noqa"):
                yield line
            line = []
        line.append(token if line else token.lstrip())
    yield line


def _is_comment(tokens: list[str]) -> bool:
    return tokens[0].lstrip().startswith("--")


def _indent(text: str, bracket: _Bracket) -> int:
    if re.match(r"[)\]}]|end\b", text):
        return max(bracket.indent, 0)
    return bracket.indent + (2 if bracket.holds_query and not _CLAUSE.match(text) else 1)


def _breaks(words: list[str], too_long: bool) -> list[int]:
    """Where to break a line. A bracket that spans lines ends one and starts another."""
    opened: list[int] = []
    outermost, spans, closing = [], [], []
    for place, word in enumerate(words):
        if word in _CLOSES and opened:
            start = opened.pop() + 1
            spans += [(start, place)] if place - start > 1 else []
        elif not opened:
            outermost.append(place)
            closing += [place] if word in _CLOSES else []
        if word in _OPENS:
            opened.append(place)

    choices = [[*closing, *(place + 1 for place in opened if words[place] != "case")]]
    if too_long:
        for marks in _BREAKS:
            places = [place for place in outermost if words[place] in marks and words[place - 1] != "distinct"]
            choices.append([place + (words[place] in (",", "select")) for place in places])
        choices.append(list(max(spans, key=lambda span: span[1] - span[0], default=())))
    within = ([place for place in places if 0 < place < len(words)] for places in choices)
    return next(filter(None, within), [])
