"""The two tasks that a worker runs. Neither raises: whatever goes wrong becomes a `Failure`."""

import errno
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from docsort.batch.executors import Result
from docsort.loading import LoadOptions, Source
from docsort.loading.errors import decoding
from docsort.loading.files import Document, open_releasable
from docsort.types import DocsortError, Page, PageResult, Status

CHANGED = "the file changed during the run, so it is left for the next run"
NO_ROOM = "the temporary folder is full; make room there, or name another in TMPDIR"


@dataclass(frozen=True)
class Failure:
    """A page that could not be answered, or with `page` None a file that could not be opened."""

    path: str
    page: int | None
    reason: str


def page_result(result: PageResult | Failure) -> PageResult:
    if isinstance(result, Failure):
        return PageResult(result.path, result.page, Status.ERROR, reason=result.reason)
    return result


class FileInfo(NamedTuple):
    """`stamp` changes when the file does; `numbers` are the pages that were chosen."""

    stamp: str
    numbers: list[int]


class PageTask(NamedTuple):
    source: Source
    stamp: str
    number: int
    ends_file: bool
    recalled: bool = False


class _LastDocument(threading.local):
    """Keeps a thread's document parsed from one of its pages to the next.

    The file itself is held only during a task, so that it can be moved once its pages are answered.
    """

    def __init__(self) -> None:
        self._stack = ExitStack()
        self._open: tuple[tuple[Source, str, LoadOptions], tuple[Document, Callable[[], None]]] | None = None

    @contextmanager
    def use(self, source: Source, stamp: str, options: LoadOptions) -> Iterator[Document]:
        key = (source, stamp, options)
        if self._open is None or self._open[0] != key:
            self.close()
            self._open = key, self._stack.enter_context(open_releasable(source, options))
        document, release = self._open[1]
        try:
            yield document
        finally:
            release()

    def close(self) -> None:
        self._open = None
        self._stack.close()


_last = _LastDocument()


def close_document() -> None:
    _last.close()


def inspect_file(options: LoadOptions, source: Source) -> FileInfo | Failure:
    try:
        stamp = _stamp(source)
        with _last.use(source, stamp, options) as document:
            return FileInfo(stamp, options.chosen(document.count))
    except DocsortError as error:
        return Failure(source.name, None, str(error))


def work_on_page(work: Callable[[Page], Result], options: LoadOptions, task: PageTask) -> Result | Failure:
    try:
        if _stamp(task.source) != task.stamp:
            raise DocsortError(CHANGED)
        with _last.use(task.source, task.stamp, options) as document:
            return work(document.page(task.number))
    except DocsortError as error:
        reason = str(error)
    except MemoryError:
        reason = "not enough memory for this page; use fewer --jobs"
    except Exception as error:  # A fault of ours on one page must not end a night's run.
        is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
        reason = NO_ROOM if is_full else internal_error(error)  # Workers write only temporary files.
    return Failure(task.source.name, task.number, reason)


def internal_error(error: Exception) -> str:
    return f"internal error ({type(error).__name__}: {error}); please report it with this file"


def _stamp(source: Source) -> str:
    if isinstance(source.content, bytes):
        return ""
    with decoding():
        status = source.content.stat()
    return f"{status.st_size}:{status.st_mtime_ns}"
