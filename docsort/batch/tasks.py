"""The two tasks that a worker runs. Neither raises: whatever goes wrong becomes a `Failure`."""

import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

from docsort.batch.executors import Result
from docsort.loading import LoadOptions, Source, open_document
from docsort.loading.errors import decoding
from docsort.loading.files import Document
from docsort.types import DocsortError, Page, PageResult, Status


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


@dataclass(frozen=True)
class FileInfo:
    """`stamp` changes when the file does; `numbers` are the pages that were chosen."""

    stamp: str
    numbers: list[int]


@dataclass(frozen=True)
class PageTask:
    source: Source
    stamp: str
    number: int
    ends_file: bool
    recalled: bool = False


class _LastDocument(threading.local):
    """Keeps a thread's file open from one of its pages to the next."""

    def __init__(self) -> None:
        self._stack = ExitStack()
        self._open: tuple[tuple[Source, str, LoadOptions], Document] | None = None

    def get(self, source: Source, stamp: str, options: LoadOptions) -> Document:
        key = (source, stamp, options)
        if self._open is None or self._open[0] != key:
            self.close()
            self._open = key, self._stack.enter_context(open_document(source, options))
        return self._open[1]

    def close(self) -> None:
        self._open = None
        self._stack.close()


_last = _LastDocument()


def close_document() -> None:
    _last.close()


def inspect_file(options: LoadOptions, source: Source) -> FileInfo | Failure:
    try:
        stamp = _stamp(source)
        return FileInfo(stamp, options.chosen(_last.get(source, stamp, options).count))
    except DocsortError as error:
        return Failure(source.name, None, str(error))


def work_on_page(work: Callable[[Page], Result], options: LoadOptions, task: PageTask) -> Result | Failure:
    try:
        if _stamp(task.source) != task.stamp:
            raise DocsortError("the file changed during the run; run again, or use --resume")
        return work(_last.get(task.source, task.stamp, options).page(task.number))
    except DocsortError as error:
        reason = str(error)
    except MemoryError:
        reason = "not enough memory for this page; use fewer --jobs"
    except Exception as error:  # A fault of ours on one page must not end a night's run.
        reason = f"internal error ({type(error).__name__}: {error}); please report it with this file"
    return Failure(task.source.name, task.number, reason)


def _stamp(source: Source) -> str:
    if isinstance(source.content, bytes):
        return ""
    with decoding():
        status = source.content.stat()
    return f"{status.st_size}:{status.st_mtime_ns}"
