"""What sorting and undoing report about each file."""

import errno
from dataclasses import dataclass
from pathlib import Path

from docsort.types import DocsortError


@dataclass(frozen=True)
class SortStep:
    """`path` went to `target`, or with `target` None stayed where it was, for `reason`.

    `pages` is set for a part split from a document. `failed` marks a file that could not be wholly read, or
    not be placed. `is_sidecar` marks a file that went along with the scan of its name.
    """

    path: Path
    action: str
    folder: str | None = None
    target: Path | None = None
    pages: tuple[int, ...] | None = None
    reason: str | None = None
    failed: bool = False
    is_sidecar: bool = False


def failed_step(path: Path, error: OSError | DocsortError) -> SortStep:
    """One file's trouble does not end the run, but a full disk would trouble every file."""
    if not isinstance(error, OSError):
        return SortStep(path, "none", reason=str(error), failed=True)
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        error.add_note("No file is lost. Make room, and run the same command again to finish.")
        raise error
    cause = f"{error.strerror}: {error.filename}" if error.filename else str(error)
    return SortStep(path, "none", reason=f"{cause}; mend that and run again", failed=True)


def renamed(wanted: Path, target: Path) -> str | None:
    return None if target == wanted else f"another file has its name, so it is {target.name}"
