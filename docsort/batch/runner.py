"""Do one piece of work on every page of many files, and give the results in input order.

A batch has two kinds of task: counting a file's pages, and working on one page. So the pages of one long
document spread over the workers, and no decoder runs in the process that writes the records.
"""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Generic, NamedTuple, Protocol

from docsort.batch.executors import Executor, InProcess, Known, Lost, Result
from docsort.batch.tasks import Failure, FileInfo, PageTask, close_document, inspect_file, work_on_page
from docsort.loading import LoadOptions, Source, file_format, open_document
from docsort.loading.folders import STDIN
from docsort.types import DocsortError, Page


@dataclass(frozen=True)
class Batch:
    """How a batch is run. `jobs` None keeps it in this process, unprotected from crashes and hangs.

    `executor` is set while workers are kept from one batch to the next.
    """

    loading: LoadOptions = field(default_factory=LoadOptions)
    jobs: int | None = None
    scheduler: str | None = None
    executor: Executor | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise DocsortError(f"the number of jobs is {self.jobs}, and must be at least 1")

    @contextmanager
    def kept_running(self) -> Iterator[Batch]:
        """For many small batches, whose workers would otherwise load their models each time."""
        with closing(_executor(self, [])) as executor:
            yield replace(self, executor=executor)


class Outcome(NamedTuple, Generic[Result]):
    """The result for one page; `ends_file` marks the last of its file."""

    result: Result | Failure
    ends_file: bool


class Memory(Protocol[Result]):
    """The results of earlier runs."""

    def recall(self, task: PageTask) -> Result | None: ...

    def keep(self, task: PageTask, result: Result) -> None: ...


Progress = Callable[[Iterable[Outcome[Result]], Sequence[str]], Iterable[Outcome[Result]]]
"""Passes on the outcomes of these files, and may draw a bar meanwhile."""


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_pages(
    work: Callable[[Page], Result], files: Iterable[str | Source], batch: Batch
) -> Generator[Result | Failure, None, None]:
    """Yield `work(page)` for every page, or a `Failure`. `work` must pickle: a function or a `partial`."""
    return (outcome.result for outcome in run_batch(work, files, batch))


def run_batch(
    work: Callable[[Page], Result],
    files: Iterable[str | Source],
    batch: Batch,
    memory: Memory[Result] | None = None,
) -> Generator[Outcome[Result], None, None]:
    """Like `run_pages`, but marks the ends of files, and takes from `memory` what was done before."""
    with ExitStack() as stack:
        stack.callback(close_document)
        sources = (_source(file, batch, stack) for file in files)
        first = list(islice(sources, 2))
        executor = batch.executor or stack.enter_context(closing(_executor(batch, first)))
        infos = executor.map(
            partial(inspect_file, batch.loading), ((source, None) for source in chain(first, sources))
        )
        tasks = chain.from_iterable(_page_tasks(source, info, memory) for source, info in infos)
        for task, result in executor.map(partial(work_on_page, work, batch.loading), tasks):
            if isinstance(result, Lost):
                result = Failure(task.source.name, task.number, result.reason)
            elif memory and not task.recalled and not isinstance(result, Failure):
                memory.keep(task, result)
            yield Outcome(result, task.ends_file)


def _page_tasks(
    source: Source, info: FileInfo | Failure | Lost, memory: Memory[Result] | None
) -> Iterator[tuple[PageTask, Known[Result | Failure] | None]]:
    if not isinstance(info, FileInfo):
        yield PageTask(source, "", 0, ends_file=True), Known(Failure(source.name, None, info.reason))
        return
    for number in info.numbers:
        task = PageTask(source, info.stamp, number, ends_file=number == info.numbers[-1])
        earlier = memory.recall(task) if memory else None
        yield (task, None) if earlier is None else (task._replace(recalled=True), Known(earlier))


def _executor(batch: Batch, first_sources: list[Source]) -> Executor:
    if batch.scheduler:
        from docsort.batch.cluster import Cluster

        return Cluster(batch.scheduler, batch.loading.max_seconds)
    if batch.jobs is None:
        return InProcess()
    if len(first_sources) == 1 and _is_one_image(first_sources[0]):
        return InProcess(batch.loading.max_seconds)
    from docsort.batch.pool import Pool

    return Pool(batch.jobs, batch.loading.max_seconds)


def _is_one_image(source: Source) -> bool:
    """A lone image has no other input to protect and no pages to spread, so it is spared a worker."""
    with suppress(OSError, DocsortError):
        if isinstance(source.content, Path) and (found := file_format(source.content)) != "PDF":
            if found != "TIFF":
                return True
            with open_document(source) as document:
                return document.count == 1
    return False


def _source(file: str | Source, batch: Batch, stack: ExitStack) -> Source:
    """Decoders seek, and workers open files by path, so a pipe is first copied to a temporary file."""
    if isinstance(file, Source):
        return file
    if file != STDIN and not _is_pipe(file):
        return Source.of(file)
    if batch.scheduler:
        raise DocsortError(f"{file}: a cluster's workers cannot read a pipe; save it where they can open it")
    import shutil
    import tempfile

    pipe = sys.stdin.buffer if file == STDIN else stack.enter_context(Path(file).open("rb"))  # noqa: SIM115
    try:
        copy = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="docsort-"))) / "input"
        with copy.open("wb") as target:
            shutil.copyfileobj(pipe, target)
    except OSError as error:
        error.add_note("A pipe is first copied to the temporary folder. Make room there, or set TMPDIR.")
        raise
    return Source(file, copy)


def _is_pipe(path: str) -> bool:
    try:
        return path == "/dev/stdin" or stat.S_ISFIFO(Path(path).stat().st_mode)
    except (OSError, ValueError):
        return False
