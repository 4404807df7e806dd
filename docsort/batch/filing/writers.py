"""Tells whether a scan is complete, or a scanner is still writing it."""

import os
import signal
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from docsort.batch.filing.placing import Stamp
from docsort.batch.tasks import CHANGED
from docsort.types import DocsortError

STILL_WRITTEN = "the file is still being written, so it is left for the next run"
# A file whose writers cannot be seen counts as complete once it has not changed for this long.
UNSEEN_WRITER_SECONDS = 5.0
# File systems that other machines write to. Their leases speak of the server's caching, not of writers.
_SHARED = ("nfs", "cifs", "smb", "9p", "ceph", "afs", "lustre", "virtiofs", "vboxsf", "fuse")


def is_open_for_writing(path: Path) -> bool | None:
    """None where the system does not tell: outside Linux, on a network share, and for another user's file."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError), path.open("rb", buffering=0) as file:
            if not _is_shared(os.fstat(file.fileno()).st_dev):
                # Should a writer come during the lease, the usual SIGIO would end this process.
                fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
                try:
                    fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)  # Closing the file ends it.
                except BlockingIOError:
                    return True
                return False
    return None


def check_unchanged(path: Path, stamp: Stamp) -> None:
    if Stamp.of(path) != stamp:
        raise DocsortError(CHANGED)


def check_complete(path: Path, stamp: Stamp, *, patiently: bool = False) -> None:
    """`patiently` gives a writer that cannot be seen the time to show itself."""
    is_open = is_open_for_writing(path)
    if is_open:
        raise DocsortError(STILL_WRITTEN)
    if is_open is None and patiently:
        age = max(time.time() - stamp.modified_ns / 1e9, 0)
        time.sleep(max(UNSEEN_WRITER_SECONDS - age, 0))
    check_unchanged(path, stamp)


@cache
def _is_shared(device: int) -> bool:
    number = f"{os.major(device)}:{os.minor(device)}"
    mounts = (line.split() for line in os.fsdecode(Path("/proc/self/mountinfo").read_bytes()).splitlines())
    return any(mount[2] == number and mount[mount.index("-") + 1].startswith(_SHARED) for mount in mounts)
