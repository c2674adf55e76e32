"""Imports the packages that fertdb's extras install."""

from importlib import import_module
from typing import Any

from fertdb.errors import FertdbError


def require(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise FertdbError(
            f"{purpose} needs {package}. In fertdb's folder, install it with: pip install '.[{extra}]'"
        ) from error
