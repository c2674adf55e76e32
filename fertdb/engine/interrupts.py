"""Lets Ctrl-C stop a query.

Python handles signals in its main thread alone. DuckDB's client does not look for them while it waits for one of its
own workers, which can take as long as the query. So the query runs in another thread, and the main one stays free.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

Result = TypeVar("Result")

# On Windows, only a wait with a time limit lets a signal through.
_SECONDS = 0.05


def interruptible(work: Callable[[], Result], stop: Callable[[], None]) -> Result:
    """What `work` returns. If a signal's handler raises meanwhile, calls `stop` until the work ends, then raises that."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    outcome: Future[Result] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

    try:
        try:
            threading.Thread(target=run, name="fertdb query", daemon=True).start()
        except RuntimeError:  # Python is shutting down, as in an atexit function
            run()
        while not outcome.done():
            wait([outcome], _SECONDS)
    except BaseException:
        # DuckDB forgets an interrupt that comes before a statement starts, so one is not enough.
        while not outcome.cancel() and not outcome.done():
            stop()
            wait([outcome], _SECONDS)
        raise
    return outcome.result()
