"""JSON-stat 1 and 2 (json-stat.org): a cube whose values run in row-major order, as an array or a sparse object."""

import json
import math
from itertools import product
from typing import Any

from fertdb.errors import InputError
from fertdb.messages import flag, listed
from fertdb.reading import limits
from fertdb.reading.offices import eurostat
from fertdb.reading.raw import FLAG, Hints, Request, Sheet


def read(text: str, name: str, request: Request, hints: Hints) -> Sheet:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not whole JSON: {error}. If it is cut short, download it again.") from None
    try:
        return _cube(_dataset(document, name, request.member), name, request, hints)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"{name} is JSON, but not a valid JSON-stat dataset ({error!r}). Download it again, or as CSV."
        ) from None


def _dataset(document: Any, name: str, member: str | None) -> Any:
    """Version 1 wraps its datasets in a bundle."""
    if "dimension" in document:
        return document
    names = [key for key, value in document.items() if isinstance(value, dict) and "dimension" in value]
    if member is None and len(names) > 1:
        raise InputError(f"{name} holds the datasets {listed(names)}. Choose one, as in {flag('member', names[0])}.")
    return document[member or next(iter(names), "dataset")]


def _cube(dataset: Any, name: str, request: Request, hints: Hints) -> Sheet:
    dimensions = dataset["dimension"]
    frame = dataset if "size" in dataset else dimensions  # version 1 keeps id, size and role beside the dimensions
    ids, sizes = frame["id"], frame["size"]
    codes = [_codes(dimensions[key]["category"]) for key in ids]
    if sizes != [len(own) for own in codes] or not ids:
        raise ValueError("size does not match the categories")
    count = math.prod(sizes)
    limits.check(name, count, limits.CELLS, "cells")
    values, statuses = _by_position(dataset["value"], count), dataset.get("status") or {}
    if isinstance(statuses, str) or (isinstance(statuses, list) and len(statuses) == 1):
        statuses = ["".join(statuses)] * count
    flags = _by_position(statuses, count)

    from_eurostat = str(dataset.get("source")).upper() in ("ESTAT", "EUROSTAT")
    if not from_eurostat:
        words = dataset.get("extension", {}).get("status", {}).get("label", {})
        flags = {position: words.get(mark, mark) for position, mark in flags.items()}
        codes = [
            [str(dimensions[key]["category"].get("label", {}).get(code, code)) for code in own]
            for key, own in zip(ids, codes, strict=True)
        ]
    rows = (
        (at + 1, [*labels, str(values.get(at, "")), str(flags.get(at, ""))])
        for at, labels in enumerate(product(*codes))
    )
    hints.format, hints.decimal, hints.padded = "JSON-stat", "point", True
    if from_eurostat:
        return eurostat.tidy([str(key) for key in ids], rows, request, hints, str(dataset.get("label", "")), "value")

    roles = frame.get("role") or {}
    named = {
        keys[0]: column
        for role, column in (("time", "year"), ("geo", "region"))
        if len(keys := roles.get(role, [])) == 1
    }
    hints.dimensions = tuple(str(named.get(key) or dimensions[key].get("label") or key) for key in ids)
    return Sheet([*hints.dimensions, "value", FLAG], rows, hints, "value")


def _codes(category: Any) -> list[str]:
    """The index is a list of codes or their positions, and a dimension of one category may lack it."""
    index = category.get("index") or list(category["label"])
    if isinstance(index, dict) and sorted(index.values()) != list(range(len(index))):
        raise ValueError("a category index has gaps")
    return [str(code) for code in (sorted(index, key=index.__getitem__) if isinstance(index, dict) else index)]


def _by_position(items: Any, count: int) -> dict[int, Any]:
    if isinstance(items, list) and len(items) != count:
        raise ValueError(f"{len(items)} values for {count} cells")
    pairs = enumerate(items) if isinstance(items, list) else ((int(key), item) for key, item in items.items())
    found = {position: item for position, item in pairs if item is not None}
    if found and not 0 <= min(found) <= max(found) < count:
        raise ValueError("a value lies outside the cube")
    return found
