"""Lets the threads that share a database take turns.

A call is many statements on one connection, whose result, transaction and temporary tables they all share. So a turn
lasts for a whole call.
"""

import inspect
import threading
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, TypeVar

Result = TypeVar("Result")
Class = TypeVar("Class", bound=type)


class Turns:
    """One thread's work at a time. Work may start further work in its own turn."""

    def __init__(self) -> None:
        self._turn = threading.RLock()
        # Held by the thread that is next. With one lock, a thread in a loop would take it back before another woke.
        self._next = threading.Lock()
        self._holder: int | None = None

    def take(self, work: Callable[[], Result]) -> Result:
        if self._holder == threading.get_ident():
            return work()
        # No context manager: Ctrl-C can come between any two calls, and must not leave the turn taken.
        try:
            with self._next:
                self._turn.acquire()
            try:
                self._holder = threading.get_ident()
                return work()
            finally:
                self._holder = None
        finally:
            try:  # noqa: SIM105
                self._turn.release()
            except RuntimeError:  # Ctrl-C came while it waited
                pass


def in_turn(cls: Class) -> Class:
    """Makes each public method, inherited ones too, wait for the turn of its object's `_connection`.

    A method must therefore finish its work before it returns, and can't be a generator.
    """
    for name, method in inspect.getmembers(cls, inspect.isfunction):
        if not name.startswith("_") or name.startswith("_repr_"):
            setattr(cls, name, _waiting(method))
    return cls


def _waiting(method: Callable[..., Result]) -> Callable[..., Result]:
    if inspect.isgeneratorfunction(inspect.unwrap(method)):
        raise TypeError(f"{method.__name__} would work after its turn has ended. Return a list.")

    @wraps(method)
    def call(self: Any, /, *arguments: Any, **options: Any) -> Result:
        turns: Turns = self._connection.turns
        return turns.take(partial(method, self, *arguments, **options))

    return call
