"""Give a file a new name without overwriting another, and without a moment at which it has no whole copy."""

import errno
import filecmp
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from docsort.batch.filing.names import numbered
from docsort.batch.filing.portability import remove as remove
from docsort.types import DocsortError

# One run at a time holds the manifest, so one name serves, and the next run finds what a killed one left.
PARTIAL = ".docsort-partial"
_BLOCK_BYTES = 1 << 20


class Action(StrEnum):
    COPY = "copy"
    MOVE = "move"
    LINK = "link"


class Stamp(NamedTuple):
    """Changes when a file does."""

    size: int
    modified_ns: int

    @classmethod
    def of(cls, path: Path) -> "Stamp":
        status = path.stat()
        return cls(status.st_size, status.st_mtime_ns)


def stamp_of(file: Path) -> Stamp | None:
    """None for what is not a file."""
    return Stamp.of(file) if os.path.isfile(file) else None  # noqa: PTH113 - Path.is_file may raise.


def free_name(wanted: Path, content: Path, is_taken: Callable[[Path], bool] = lambda _path: False) -> Path:
    """The first of `a.png`, `a (2).png`, ... that is unused or already holds this content."""
    return next(
        path
        for path in numbered(wanted)
        if not is_taken(path) and (not os.path.lexists(path) or same_content(path, content))
    )


def same_content(first: Path, second: Path) -> bool:
    filecmp.clear_cache()
    return first.is_file() and second.is_file() and filecmp.cmp(first, second, shallow=False)


def begins_with(whole: Path, start: Path) -> bool:
    """Whether one file holds all of another, as a finished scan holds the half that was copied too early."""
    if not (whole.is_file() and start.is_file()):
        return False
    with whole.open("rb") as long, start.open("rb") as short:
        return all(long.read(len(block)) == block for block in iter(lambda: short.read(_BLOCK_BYTES), b""))


@contextmanager
def partial_file(folder: Path, name: str = PARTIAL) -> Iterator[Path]:
    """An unused hidden name in `folder`, under which a file can be written before it is published."""
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / name
    # Never opened as it is: a killed run may have left it as a second name of a finished file.
    remove(partial)
    try:
        yield partial
    finally:
        remove(partial)


def place(source: Path, target: Path, action: Action) -> None:
    """Make `target`, a name from `free_name`, hold the content of `source`, which stays as it is."""
    with partial_file(target.parent) as partial:
        if os.path.lexists(target):
            return
        linked = action is not Action.COPY and _hard_link(source.resolve(), target)
        if not linked and action is Action.LINK:
            target.symlink_to(source.resolve())
        elif not linked:
            shutil.copyfile(source, partial)
            publish(partial, target, like=source)
    if action is Action.MOVE:
        _flush_folder(target.parent)


def publish(partial: Path, target: Path, *, like: Path) -> None:
    """Flush a finished file to the disk, give it the times and permissions of `like`, and name it."""
    with partial.open("r+b") as file:
        os.fsync(file.fileno())
    status = like.stat()
    os.utime(partial, ns=(status.st_atime_ns, status.st_mtime_ns))
    with suppress(PermissionError):  # FAT and some shares have no permissions to set.
        shutil.copystat(like, partial)
    # A link fails where the name is taken, but a rename would replace the file there.
    if _hard_link(partial, target):
        remove(partial, twin=target)
    elif os.path.lexists(target):
        raise FileExistsError(f"{target} appeared during the run")
    else:
        partial.rename(target)


def remove_empty_folders(file: Path, top: Path) -> None:
    """Remove the folders between `top` and a file that is gone, as far as they are empty."""
    with suppress(OSError):
        for folder in file.relative_to(top).parents[:-1]:
            (top / folder).rmdir()


def check_movable(source: Path, target: Path) -> None:
    """Make sure that `target` would still hold the content once `source` was gone."""
    if target.is_symlink() or is_same_name(source, target):
        raise DocsortError(f"{target} is only a link, so the file stays; remove the link and run again")


def reason_of(error: OSError | DocsortError) -> str:
    """One file's trouble does not end the run. A full disk would trouble every file, so it is raised again."""
    if not isinstance(error, OSError):
        return str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        error.add_note("No file is lost. Make room, and run the same command again to finish.")
        raise error
    cause = f"{error.strerror}: {error.filename}" if error.filename else str(error)
    return f"{cause}; mend that and run again"


def is_same_name(first: Path, second: Path) -> bool:
    """Whether two paths lead to one directory entry, as they may through links, mounts or letter case."""
    if not (second.exists() and first.samefile(second)):
        return False
    same_entry = first.parent.samefile(second.parent) and first.name.casefold() == second.name.casefold()
    return same_entry or (first.stat().st_nlink == 1 and not first.is_symlink() and not second.is_symlink())


def _hard_link(existing: Path, new: Path) -> bool:
    """False across file systems, and on those without hard links."""
    try:
        os.link(existing, new)
    except (FileExistsError, FileNotFoundError):
        raise
    except OSError:
        return False
    return True


def _flush_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some shares cannot.
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
