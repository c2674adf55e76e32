"""Finds the table among the rows of a sheet or a text file: its header, its data, and the notes around it."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from fertdb.errors import InputError, OptionError
from fertdb.messages import counted, listed
from fertdb.reading.raw import Hints, Request, Row, Sheet

SEARCHED_ROWS = 200


def best_header(rows: list[Row], request: Request) -> tuple[int, int]:
    """The position of the row that looks most like the header, and its score. Failing that, the first of the widest."""
    ranks = [(request.score(cells), sum(map(bool, cells))) for _, cells in rows]
    if not ranks:
        return 0, 0
    best = max(ranks)
    position = next(at for at, (score, filled) in enumerate(ranks) if score == best[0] and (score or filled == best[1]))
    return position, best[0]


def find_table(rows: Iterable[Row], name: str, request: Request, hints: Hints, unit: str = "line") -> Sheet:
    """The table in `rows`, whose cells are stripped. With a range, it starts at the range's first row."""
    remaining = _within(rows, request.range) if request.range else iter(rows)
    top = list(islice(remaining, SEARCHED_ROWS))
    if not any(any(cells) for _, cells in top):
        raise InputError(
            f"{name} is empty{' in that --range' if request.range else ''}. It needs column names and rows of data."
        )
    depth = request.header_rows or 1
    start = 0 if request.range else best_header(top, request)[0]
    while not request.range and depth > 1 and start and any(top[start - 1][1]) and _is_data(top, start + depth - 1):
        start -= 1  # the row that scored best is the header's last
    headings = _headings([cells for _, cells in top[start : start + depth]])
    if start:
        hints.remarks.append(f"the header is on {unit} {top[start][0]}")
    return Sheet(headings, _data(chain(top[start + depth :], remaining), headings, name, hints, unit), hints, unit)


def _is_data(rows: list[Row], position: int) -> bool:
    return position < len(rows) and any(re.fullmatch(r"[\d.,]+", cell) for cell in rows[position][1])


def _within(rows: Iterable[Row], area: str) -> Iterator[Row]:
    match = re.fullmatch(r"([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d*)", area.upper().replace("$", ""))
    if match is None:
        raise OptionError(
            f'--range takes the corners of the table, its header included, such as A7:J103; not "{area}".'
        )
    left, right = (
        sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(match[at]))) for at in (1, 3)
    )
    return ((line, cells[left - 1 : right]) for line, cells in rows if int(match[2]) <= line <= int(match[4] or line))


def _headings(levels: list[list[str]]) -> list[str]:
    """An empty cell above a filled one belongs to the heading on its left, as merged cells do."""
    width = max(map(len, levels), default=0)
    levels = [level + [""] * (width - len(level)) for level in levels]
    for upper in levels[:-1]:
        for position in range(1, width):
            if not upper[position] and levels[-1][position] and levels[-1][position - 1]:
                upper[position] = upper[position - 1]
    return ["\n".join(filter(None, column)) for column in zip(*levels, strict=True)]


def is_subheading(cells: list[str]) -> bool:
    """Whether a row just under the header could give units, or rule the header off."""
    text = "".join(cells)
    return not re.search(r"\d", text) and (not cells[0] or not text.strip("-–—=_"))


def is_note(cells: list[str], width: int) -> bool:
    """Whether a row could be a footnote, a source line, or a grand total without its labels."""
    filled = [cell for cell in cells if cell]
    if re.fullmatch(r"(grand )?total:?|sum", filled[0].casefold()) and len(filled) < width and cells[-1]:
        return True
    prose = any(
        re.search(r"[^\W\d_].*[\s:]|[\s:].*[^\W\d_]", cell) or cell.casefold() in ("notes", "---") for cell in filled
    )
    return prose and len(filled) <= min(2, width - 1) and not any(cell[0].isdigit() for cell in filled[1:])


def _data(rows: Iterable[Row], headings: list[str], name: str, hints: Hints, unit: str) -> Iterator[Row]:
    """Notes are passed over at the table's end only. In the middle they may head a block, so they are refused."""
    width = len(headings)
    needed = max((position + 1 for position, heading in enumerate(headings) if heading), default=0)
    held: list[Row] = []
    last: list[str] = []
    after_gap = False
    for line, cells in rows:
        if not any(cells) or cells == headings:
            after_gap = True
            continue
        filled = [cell for cell in cells if cell]
        lone_remark = len(filled) == 1 < needed and (held or after_gap) and not filled[0].isdigit()
        continues_note = held and len(cells) < needed and len(held[-1][1]) < needed
        if not last and is_subheading(cells):
            hints.remarks.append(f'{unit} {line} ("{filled[0]}") is taken for part of the header')
        elif is_note(cells, needed) or lone_remark or continues_note:
            held.append((line, cells))
        elif held:
            raise InputError(
                f'{name}, {unit} {held[0][0]}: "{next(filter(None, held[0][1]))}" stands between rows of data. '
                "If the file has several tables, pick one with --range; otherwise remove the line."
            )
        elif len(cells) < needed or any(cells[width:]):
            raise InputError(
                f"{name}, {unit} {line}: {counted(len(cells), 'cell')} under {width} column names. If the file is cut short, "
                "get it again; otherwise mend the line, and put quotes around text that holds the separator."
            )
        else:
            last, after_gap = cells, False
            yield line, cells[:width] + [""] * (width - len(cells))
    if len(held) == 1 and last and len(held[0][1]) < needed and last[0].startswith(held[0][1][0]):
        raise InputError(f"{name}, {unit} {held[0][0]}: the file ends in the middle of a row. Get it again.")
    if held:
        hints.remarks.append(
            f"notes or totals below the table are passed over ({unit} {listed((line for line, _ in held), 4)})"
        )
