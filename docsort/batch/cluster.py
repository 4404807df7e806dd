"""Run a batch's tasks on Dask distributed.

Each thread of a Dask worker passes its tasks to a child process, as a local run does. That keeps pdfium to
one thread, and keeps a decoder's crash or hang from taking the Dask worker with it.
"""

from __future__ import annotations

import logging
import multiprocessing
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice, repeat
from typing import Any

from docsort.batch.executors import Known, Lost, Result, Task, read_ahead
from docsort.batch.pool import Pool
from docsort.types import DocsortError
from docsort.version import __version__

# The scheduler spends milliseconds on each of its tasks, so one of those carries many of ours. Chunks start
# small, for a short run to spread over the workers, and grow to a share of the tasks so far.
SMALLEST_CHUNK, LARGEST_CHUNK = 4, 64
CHUNK_SHARE = 1 / 16
CHUNKS_A_THREAD = 3
RECOUNT_SECONDS = 5


@dataclass(frozen=True)
class _Run:
    name: str
    version: str
    max_seconds: float


class Cluster:
    def __init__(self, address: str, max_seconds: float) -> None:
        try:
            import distributed
        except ImportError as error:
            raise DocsortError("--scheduler needs Dask; install docsort[cluster]") from error
        try:
            connect: Any = distributed.Client
            self._client = connect(address, set_as_default=False)
        except (OSError, ValueError, RuntimeError, TypeError) as error:
            raise DocsortError(
                f"cannot connect to {address} ({error}); check that `dask scheduler` runs there"
            ) from error
        self._address = address
        self._run = _Run(uuid.uuid4().hex, __version__, max_seconds)
        self._threads, self._counted_at = 0, float("-inf")
        if not self._count_threads():
            logging.getLogger(__name__).warning("Waiting for a worker to join %s.", address)

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[tuple[Task, Known[Result] | None]]
    ) -> Iterator[tuple[Task, Result | Lost]]:
        submitted = ((chunk, self._submit(function, chunk)) for chunk in _chunks(iter(tasks)))
        for chunk, future in read_ahead(submitted, self._window, lambda pair: not pair[1] or pair[1].done()):
            results = iter(self._results(future) if future else ())
            for task, known in chunk:
                yield task, known.result if known else next(results)

    def close(self) -> None:
        # Dask logs a traceback when its attempt to reach a lost scheduler is cut short.
        log = logging.getLogger("distributed.client")
        log.addFilter(_silence)
        try:
            self._client.close()
        finally:
            log.removeFilter(_silence)

    def _window(self) -> int:
        return CHUNKS_A_THREAD * max(self._count_threads(), 1)

    def _count_threads(self) -> int:
        """Workers come and go during a run."""
        if time.monotonic() - self._counted_at > RECOUNT_SECONDS:
            with self._connection():
                self._threads, self._counted_at = sum(self._client.nthreads().values()), time.monotonic()
        return self._threads

    def _submit(
        self, function: Callable[[Task], Result], chunk: list[tuple[Task, Known[Result] | None]]
    ) -> Any:
        tasks = [task for task, known in chunk if known is None]
        if not tasks:
            return None
        with self._connection():
            # As a partial, the arguments are opaque to Dask, which would search them for futures.
            call = partial(_run_chunk, self._run, function, tasks)
            return self._client.submit(call, key=f"docsort-{uuid.uuid4().hex}")

    def _results(self, future: Any) -> Iterable[Any]:
        from distributed import KilledWorker

        try:
            with self._connection():
                return list(future.result())
        except KilledWorker:
            return repeat(
                Lost("several Dask workers died while they held it; check their memory, and run again")
            )
        except ImportError as error:
            raise DocsortError(f"{error} on the cluster; install docsort {__version__} there") from error

    @contextmanager
    def _connection(self) -> Iterator[None]:
        from distributed.comm.core import CommClosedError

        try:
            yield
        except Exception as error:
            broken = isinstance(error, CancelledError | CommClosedError | ConnectionError)
            if broken or self._client.status != "running":
                raise OSError(
                    f"lost the Dask scheduler at {self._address}; start it, and run again"
                ) from error
            raise


def _silence(_record: logging.LogRecord) -> bool:
    return False


def _chunks(tasks: Iterator[Task]) -> Iterator[list[Task]]:
    count = 0
    while chunk := list(islice(tasks, min(max(int(count * CHUNK_SHARE), SMALLEST_CHUNK), LARGEST_CHUNK))):
        count += len(chunk)
        yield chunk


class _Child(threading.local):
    """A worker thread's child process. Each run gets a new one, which has no stale model or open file."""

    run: _Run | None = None
    pool: Pool | None = None

    def of(self, run: _Run) -> Pool:
        if self.pool is None or self.run != run:
            if self.pool:
                self.pool.close()
            # Dask's workers are daemons, which may have no children lest they leave orphans. Ours end with
            # their pipe.
            multiprocessing.current_process().daemon = False
            self.run, self.pool = run, Pool(1, run.max_seconds)
        return self.pool


_child = _Child()


def _run_chunk(run: _Run, function: Callable[[Task], Result], tasks: list[Task]) -> list[Result | Lost]:
    if run.version != __version__:
        raise DocsortError(f"a Dask worker has docsort {__version__}; install {run.version} there")
    return [result for _, result in _child.of(run).map(function, ((task, None) for task in tasks))]
