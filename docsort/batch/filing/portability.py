"""Where Windows' rules for files differ from those of Linux and macOS."""

import importlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from docsort import system
from docsort.types import DocsortError

# Windows lets nobody read a locked byte, so the lock is on one that no file reaches.
_LOCKED_BYTE = 2**31 - 2

_holders: dict[Path, object] = {}  # The system's locks do not keep the threads of one process apart.


class BusyError(DocsortError):
    def __init__(self, place: Path) -> None:
        super().__init__(f"{place}: another run is writing into it; wait until that ends")


def remove(path: Path, *, twin: Path | None = None) -> None:
    """Remove a file, if it is there, even when it is read-only.

    Windows wants the file made writable first. Its hard links share that flag, so `twin`, which may be one,
    gets the flag back.
    """
    try:
        path.unlink(missing_ok=True)
    except PermissionError:
        mode = stat.S_IMODE(path.lstat().st_mode)
        if mode & stat.S_IWUSR:
            raise
        names = [path, twin] if twin and twin.exists() and twin.samefile(path) else [path]
        path.chmod(mode | stat.S_IWUSR)
        try:
            path.unlink()
        finally:
            for name in filter(Path.exists, names):
                name.chmod(mode)


@contextmanager
def locked(path: Path, place: Path) -> Iterator[BinaryIO]:
    """Open the file `path` to append to it, and keep other runs out of `place` meanwhile."""
    key, mine = path.resolve(), object()
    if _holders.setdefault(key, mine) is not mine:
        raise BusyError(place)
    try:
        with path.open("a+b") as file:
            _lock(file, place)
            yield file
    finally:
        del _holders[key]


def _lock(file: BinaryIO, place: Path) -> None:
    try:
        if system.WINDOWS:
            msvcrt = importlib.import_module("msvcrt")
            position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
            os.lseek(file.fileno(), _LOCKED_BYTE, os.SEEK_SET)
            try:
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            finally:
                os.lseek(file.fileno(), position, os.SEEK_SET)
        else:
            import fcntl

            # Not flock: forked workers would inherit that, and hold it for a while after a kill.
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        raise BusyError(place) from None
    except OSError:
        pass  # Some network shares have no locks.
