"""Finds a text file's encoding, and gives the file in UTF-8."""

import codecs
import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fertdb.errors import InputError, OptionError
from fertdb.reading.raw import Hints

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gbk": "simplified Chinese",
    "cp950": "traditional Chinese",
}
_CHUNK = 2**20


def as_utf8(path: Path, name: str, folder: Path, encoding: str | None, hints: Hints) -> Path:
    """The file itself if it is UTF-8, or else a copy in `folder`. `hints` gets what was found."""
    with path.open("rb") as file:
        start = file.read(_CHUNK)
    if not start.strip(codecs.BOM_UTF8 + b" \r\n\t"):
        raise InputError(f"{name} is empty. It needs a row of column names and rows of data.")
    encoding = _marked(start) or encoding or _declared(start)
    if encoding is None and re.search(rb"[\x00-\x08\x0e-\x19]", start[:4096]):
        raise InputError(
            f"{name} is not in a format that fertdb reads. Save it as CSV, Parquet or a workbook; see docs/files.md."
        )

    faulty_line = _first_fault(path, "utf-8")
    if faulty_line is None and _codec(encoding or "utf-8").startswith("utf-8"):
        return path
    if encoding is None:
        encoding = _guess(path, name, faulty_line, hints)
    if (line := _first_fault(path, encoding)) is not None:
        raise InputError(
            f"{name}, line {line}: the text is not {encoding}, or is cut short. Name its encoding with --encoding."
        )
    hints.remarks.append(f"read as {encoding}")
    copy = folder / "decoded"
    with copy.open("w", encoding="utf-8", newline="") as file:
        file.writelines(_decoded(path, encoding))
    return copy


def _codec(encoding: str) -> str:
    try:
        "".encode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise OptionError(
            f'"{encoding}" is not an encoding. Try --encoding with cp1252, cp1250, cp1251 or latin-1.'
        ) from None


def _marked(start: bytes) -> str | None:
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) // 4 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(start: bytes) -> str | None:
    """A PC-Axis file names its code page, and is in Windows's if it says only ANSI. Some say so, but are UTF-8."""
    if re.search(rb"[\xc2-\xdf][\x80-\xbf]", start) and "�" not in start.decode(errors="replace")[:-3]:
        return None
    if match := re.search(rb'^CODEPAGE="([\w-]+)"', start, re.MULTILINE):
        return match[1].decode()
    return "cp1252" if re.search(rb'^CHARSET="ANSI"', start, re.MULTILINE) else None


def _decoded(path: Path, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(_codec(encoding))()
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield decoder.decode(chunk)
    yield decoder.decode(b"", final=True)


def _first_fault(path: Path, encoding: str) -> int | None:
    """The line at which decoding fails."""
    try:
        deque(_decoded(path, encoding), maxlen=0)
    except UnicodeError:
        with path.open(encoding=encoding, errors="replace") as file:
            return next((number for number, line in enumerate(file, start=1) if "�" in line), 1)
    return None


def _guess(path: Path, name: str, line: int | None, hints: Hints) -> str:
    """Nothing marks a code page. Windows's western one is taken if the words look like words in it."""
    with path.open("rb") as file:
        words = {
            word
            for text in file
            if not text.isascii()
            for word in re.findall(rb"[A-Za-z\x80-\xff]+", text)
            if not word.isascii()
        }
    shown = sorted(word.decode("cp1252", "replace") for word in words)
    mixed = any("�" not in word.decode(errors="replace") for word in words)
    odd = [word for word in shown if re.search("[^\0-\x7f]{4}|�", word) or _has_sign_inside(word)]
    if mixed or odd:
        raise InputError(
            f"{name}, line {line}: the text is {'partly ' * mixed}not UTF-8, and does not read well as Western European. "
            f"Save it as UTF-8, or name its encoding with --encoding.{'' if mixed else _readings(words)}"
        )
    if spelled := [word for word in shown if any(letter.isalpha() and not letter.isascii() for letter in word)]:
        hints.guesses.append(
            f'{name} is not UTF-8, and was read as cp1252. If "{spelled[0]}" is misspelled, give --encoding.'
        )
    return "cp1252"


def _readings(words: set[bytes]) -> str:
    """The longest word under each code page that can decode it, for the user to pick from."""
    word = max(sorted(words), key=len)
    lines = []
    for encoding, script in _CODE_PAGES.items():
        with suppress(UnicodeError):
            if (reading := word.decode(encoding)[:30]).isprintable():
                lines.append(f'\n  --encoding {encoding} ({script}) gives "{reading}"')
    return "".join(lines) + "\n" * bool(lines)


def _has_sign_inside(word: str) -> bool:
    return any(
        unicodedata.category(sign)[0] in "NS" and word[at + 1].isalpha() for at, sign in enumerate(word[:-1]) if at
    )
