"""Runs a batch of tiny files many to a task. Handing one syllable to a worker costs more than reading it."""

import stat
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import groupby, islice
from pathlib import Path

from docsort.loading.folders import STDIN
from docsort.types import Page
from docsort.workflow.batch import Batch, Outcome, run_batch
from docsort.workflow.executors import Lost, Result
from docsort.workflow.pool import Pool

TINY_BYTES = 64 * 1024
BUNDLE_FILES = 64


def run_bundled(
    work: Callable[[Page], Result], files: Iterable[str], batch: Batch
) -> Generator[Outcome[Result], None, None]:
    """The outcomes of `run_batch`. A bundle whose worker dies or hangs is done again, file by file."""
    if batch.scheduler or batch.jobs is None:
        yield from run_batch(work, files, batch)
        return
    in_worker = partial(_run_bundle, work, replace(batch, jobs=None))
    with closing(Pool(batch.jobs, batch.loading.max_seconds)) as pool:
        for tiny, run in groupby(files, _is_tiny):
            if not tiny:
                yield from run_batch(work, run, batch)
                continue
            for bundle, outcomes in pool.map(in_worker, ((bundle, None) for bundle in _bundles(run))):
                yield from run_batch(work, bundle, batch) if isinstance(outcomes, Lost) else outcomes


def _is_tiny(file: str) -> bool:
    try:
        status = Path(file).stat()
    except (OSError, ValueError):
        return False
    return file != STDIN and stat.S_ISREG(status.st_mode) and status.st_size <= TINY_BYTES


def _bundles(files: Iterator[str]) -> Iterator[list[str]]:
    return iter(lambda: list(islice(files, BUNDLE_FILES)), [])


def _run_bundle(work: Callable[[Page], Result], batch: Batch, files: list[str]) -> list[Outcome[Result]]:
    return list(run_batch(work, files, batch))
