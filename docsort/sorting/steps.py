"""What sorting and undoing report about each file."""

from dataclasses import dataclass
from pathlib import Path

from docsort.batch.filing.placing import reason_of
from docsort.types import DocsortError


@dataclass(frozen=True)
class SortStep:
    """`path` went to `target`, or with `target` None stayed where it was, for `reason`.

    `pages` is set for a part split from a document. `failed` marks a file that could not be wholly read, or
    not be placed. `is_sidecar` marks a file that went along with the scan of its name, and `corrected` one
    that the label file has a row for.
    """

    path: Path
    action: str
    folder: str | None = None
    target: Path | None = None
    pages: tuple[int, ...] | None = None
    reason: str | None = None
    failed: bool = False
    is_sidecar: bool = False
    corrected: bool = False


def failed_step(path: Path, error: OSError | DocsortError) -> SortStep:
    return SortStep(path, "none", reason=reason_of(error), failed=True)
