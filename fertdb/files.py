"""Writes a file, or a set of files, so that nobody ever sees half of it."""

import json
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from fertdb.errors import DatabaseError

_SET_PREFIX = ".fertdb-set-"


@contextmanager
def drafted(path: Path, make_folder: bool = False) -> Iterator[Path]:
    """A place to write, in a folder of its own. What is left there when the block ends well replaces `path`."""
    with _explained(path):
        if make_folder:
            path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fertdb-") as folder:
            draft = Path(folder) / path.name
            yield draft
            if draft.exists():
                draft.replace(path)


class FileSet:
    """Files that are written in the folder `draft`, and then take their places together."""

    def __init__(self, workplace: Path) -> None:
        self._workplace = workplace
        self._folder = workplace.parent
        self.draft = workplace / "new"
        self._aside = workplace / "old"
        # It lists the new files for as long as the change is under way.
        self._plan = workplace / "plan.json"

    def commit(self, names: Sequence[str], outdated: Iterable[str]) -> None:
        """All the old files leave before a new one comes, so the two are never mixed.

        The last of `names` is the first to leave and the last to come: where it is, the set is whole.
        """
        for name in names:
            with (self.draft / name).open("rb+") as file:
                os.fsync(file.fileno())
        self._aside.mkdir()
        with drafted(self._plan) as plan:
            plan.write_text(json.dumps(names), encoding="utf-8")
        for name in (*reversed(names), *outdated):
            if os.path.lexists(self._folder / name):
                try:
                    (self._folder / name).rename(self._aside / name)
                except OSError as error:
                    raise DatabaseError(
                        f"{self._folder / name} can't be replaced: {error.strerror or error}. "
                        "The earlier files are as they were. Close any program that has it open, or name another folder."
                    ) from error
        for name in names:
            (self.draft / name).replace(self._folder / name)
        self._plan.unlink()

    def close(self) -> None:
        """Undoes a change that was cut short, and removes what is left over. It can itself be cut short and run again."""
        try:
            if self._plan.exists():
                self._undo([Path(name).name for name in json.loads(self._plan.read_text(encoding="utf-8"))])
            shutil.rmtree(self._workplace)
        except (OSError, ValueError) as error:
            raise DatabaseError(
                f"{self._workplace} holds earlier or unfinished files, and can't be cleared away: {error}. "
                f"Don't pass {self._folder} on as it is. Try again, or name another folder."
            ) from error

    def _undo(self, names: Sequence[str]) -> None:
        for name in reversed(names):
            if not (self.draft / name).exists() and (self._folder / name).exists():
                (self._folder / name).rename(self.draft / name)
        for file in sorted(self._aside.iterdir(), key=lambda file: file.name == names[-1]):
            file.rename(self._folder / file.name)
        self._plan.unlink()


@contextmanager
def drafted_set(folder: Path) -> Iterator[FileSet]:
    """A new set of files for a folder. Any that a killed program left half in place is undone first."""
    with _explained(folder), ExitStack() as held:
        folder.mkdir(parents=True, exist_ok=True)
        _wait_for_turn(folder, held)
        for left in folder.glob(f"{_SET_PREFIX}*"):
            FileSet(left).close()
        files = FileSet(Path(tempfile.mkdtemp(dir=folder, prefix=_SET_PREFIX)))
        try:
            files.draft.mkdir()
            yield files
        finally:
            files.close()


def _wait_for_turn(folder: Path, held: ExitStack) -> None:
    """One writer at a time, where folders can be locked. Elsewhere a later writer makes the earlier fail."""
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):
            handle = os.open(folder, os.O_RDONLY)
            held.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX)


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DatabaseError(
            f"{path} can't be written: {error.strerror or error}. Check its folder, and the room on the disk."
        ) from error
