"""What the methods of named.py do: each asks for the measure of its own name."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, TypeVar, Unpack, cast

from fertdb.rendering.options import MeasureOptions

if TYPE_CHECKING:
    from pandas import DataFrame

Method = TypeVar("Method", bound=Callable[..., "DataFrame"])


class ByName(ABC):
    @abstractmethod
    def measure(self, name: str, **options: Unpack[MeasureOptions]) -> "DataFrame": ...


def measure_method(declared: Method) -> Method:
    """Gives a signature its body. Any keyword is passed on, so that a wrong one gets fertdb's advice, not a TypeError."""

    @wraps(declared)
    def method(self: ByName, **options: Unpack[MeasureOptions]) -> "DataFrame":
        return self.measure(declared.__name__, **options)

    return cast(Method, method)
