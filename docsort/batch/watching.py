"""Follows a folder, and says which of its files have arrived and are complete.

It polls, because a network share sends no events. watchfiles can poll too, but it stops at a name that is not
UTF-8 or a link that loops, and misses a file that is replaced by an older one.
"""

import gc
import os
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from docsort.batch.filing.placing import Stamp
from docsort.batch.filing.portability import BusyError
from docsort.batch.filing.writers import UNSEEN_WRITER_SECONDS, is_open_for_writing
from docsort.loading import walk

Result = TypeVar("Result")

PAUSE_SECONDS = 0.5
# How long a file that nobody has open must stay unchanged, since some scanners open it anew for each page.
QUIET_SECONDS = 2.0
_LARGEST_BUSY_SHARE = 0.1  # Of one core, for looking through a large folder.


class Arrivals(NamedTuple):
    """The files to take now: in the first round all but `paths`, and in later ones just those."""

    paths: frozenset[Path] = frozenset()
    is_first: bool = True

    def includes(self, path: Path) -> bool:
        return (path in self.paths) != self.is_first


def watch_folder(folder: Path, work: Callable[[Arrivals], Iterable[Result]]) -> Generator[Result, None, None]:
    """Work on what is there, and then on whatever is new or changed, without end."""
    inbox = _Inbox(folder)
    inbox.look()
    time.sleep(QUIET_SECONDS)
    is_first = True
    while True:
        started = time.process_time()
        ready = inbox.look()
        pause = max(PAUSE_SECONDS, (time.process_time() - started) / _LARGEST_BUSY_SHARE)
        if ready or is_first:
            paths = inbox.waiting.keys() - ready if is_first else ready
            with suppress(BusyError):  # Another run has the output folder, so the files wait.
                yield from work(Arrivals(frozenset(map(Path, paths)), is_first))
                inbox.take(ready)
                is_first = False
            gc.collect()  # The command seldom collects by itself.
        time.sleep(pause)


class _Inbox:
    """Remembers only the files that are in the folder now."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._stamps: dict[str, Stamp] = {}
        self.waiting: dict[str, float] = {}  # When each file that is not yet taken was last seen to change.

    def look(self) -> set[str]:
        """The waiting files that are complete. Those that are no scans count too, as they may be sidecars."""
        others: list[str] = []
        stamps, now = {}, time.monotonic()
        for path in [*walk([self._folder], others.append), *others]:
            if os.path.isfile(path):  # noqa: PTH113 - Path.is_file may raise.
                with suppress(OSError):
                    stamps[path] = Stamp.of(Path(path))
        self.waiting = {path: since for path, since in self.waiting.items() if path in stamps}
        self.waiting |= {path: now for path, stamp in stamps.items() if stamp != self._stamps.get(path)}
        self._stamps = stamps
        return {path for path, since in self.waiting.items() if _is_complete(path, now - since)}

    def take(self, paths: Iterable[str]) -> None:
        for path in paths:
            del self.waiting[path]


def _is_complete(path: str, quiet_seconds: float) -> bool:
    if quiet_seconds < QUIET_SECONDS:
        return False
    is_open = is_open_for_writing(Path(path))
    return quiet_seconds >= UNSEEN_WRITER_SECONDS if is_open is None else not is_open
