"""Worker processes that can crash or hang one at a time.

One dead worker breaks all of a `ProcessPoolExecutor`, and `multiprocessing.Pool` cannot stop a running task.
pebble's workers share one pipe, so its pool breaks too when one is killed between two tasks.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from docsort import system
from docsort.batch.executors import Known, Lost, Result, Task, read_ahead
from docsort.batch.process import prepare_process

# How far the other workers may get ahead of one slow page, in tasks a worker.
TASKS_AHEAD = 32
# How long past its time limit a worker lives that hangs too badly to notice that its parent is gone.
ORPHAN_SECONDS = 30
MOST_JOBS_ON_WINDOWS = 60  # It waits for no more than 63 pipes at once.


@dataclass
class _Job:
    function: bytes
    task: Any
    outcome: Known[Any] | None


class _Worker:
    def __init__(self, max_seconds: float) -> None:
        context: Any = multiprocessing.get_context("fork" if _can_fork() else "spawn")
        self.connection, far_end = context.Pipe()
        self.process = context.Process(
            target=_serve, args=(far_end, self.connection, max_seconds), daemon=True
        )
        self.process.start()
        far_end.close()
        self.job: _Job | None = None
        self.deadline = 0.0

    def stop(self) -> int:
        """End the process and whatever it has started, and return its exit code."""
        _kill_group(self.process.pid)
        self.process.kill()
        self.process.join()
        self.connection.close()
        return int(self.process.exitcode)


class Pool:
    """Up to `jobs` processes, started as they are needed, each with one task at a time."""

    def __init__(self, jobs: int, max_seconds: float) -> None:
        self._jobs = min(jobs, MOST_JOBS_ON_WINDOWS) if system.WINDOWS else jobs
        self._max_seconds = max_seconds
        self._workers: list[_Worker] = []
        self._waiting: deque[_Job] = deque()

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[tuple[Task, Known[Result] | None]]
    ) -> Iterator[tuple[Task, Result | Lost]]:
        pickled = pickle.dumps(function)  # Once, since it may hold the corrections of a whole archive.
        jobs = ((task, self._submit(_Job(pickled, task, known))) for task, known in tasks)
        window = TASKS_AHEAD * self._jobs
        for task, job in read_ahead(jobs, lambda: window, lambda pair: pair[1].outcome is not None):
            while job.outcome is None:
                self._collect()
                self._dispatch()
            yield task, job.outcome.result

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()

    def _submit(self, job: _Job) -> _Job:
        if job.outcome is None:
            self._waiting.append(job)
            self._dispatch()
        return job

    def _dispatch(self) -> None:
        while self._waiting and (worker := self._idle_worker()):
            worker.job = self._waiting.popleft()
            worker.deadline = time.monotonic() + self._max_seconds
            with suppress(ConnectionError):  # A dead worker shows when its result is collected.
                worker.connection.send((worker.job.function, worker.job.task))

    def _idle_worker(self) -> _Worker | None:
        for worker in [worker for worker in self._workers if worker.job is None]:
            if worker.process.is_alive():
                return worker
            self._retire(worker)
        if len(self._workers) == self._jobs:
            return None
        self._workers.append(_Worker(self._max_seconds))
        return self._workers[-1]

    def _collect(self) -> None:
        """Wait until some worker finishes, dies or runs out of time."""
        busy = [(worker, worker.job) for worker in self._workers if worker.job]
        timeout = min(worker.deadline for worker, _ in busy) - time.monotonic()
        ready = wait([worker.connection for worker, _ in busy], timeout)
        for worker, job in busy:
            if worker.connection in ready:
                worker.job = None
                try:
                    job.outcome = Known(worker.connection.recv())
                except (EOFError, OSError):
                    job.outcome = Known(_crashed(self._retire(worker)))
            elif time.monotonic() >= worker.deadline:
                self._retire(worker)
                job.outcome = Known(Lost.timed_out(self._max_seconds))

    def _retire(self, worker: _Worker) -> int:
        self._workers.remove(worker)
        return worker.stop()


def _crashed(exit_code: int) -> Lost:
    cause = signal.strsignal(-exit_code) if exit_code < 0 else f"exit status {exit_code}"
    return Lost(f"its worker process died ({cause}); the file may be damaged, or memory short")


def _can_fork() -> bool:
    """A fork inherits the imports and so starts at once, but is safe only while there is one thread."""
    return (
        not system.WINDOWS and sys.platform == "linux" and len(list(Path("/proc/self/task").glob("*"))) == 1
    )


def _serve(connection: Connection, parents_end: Connection, max_seconds: float) -> None:
    parents_end.close()  # Otherwise the pipe would stay open after the parent was killed.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if not system.WINDOWS:
        os.setpgid(0, 0)  # In a group of their own, a worker and its Tesseract can be ended together.
        threading.Thread(target=_end_with_parent, daemon=True).start()
    prepare_process()
    unpickled = lru_cache(maxsize=2)(pickle.loads)  # A batch has two kinds of task.
    with suppress(EOFError, ConnectionError):
        while True:
            function, task = connection.recv()
            _set_alarm(round(max_seconds) + ORPHAN_SECONDS)
            result = unpickled(function)(task)
            _set_alarm(0)
            connection.send(result)
            gc.collect(1)  # Collections are rare in this process, and a page's cycles can hold its picture.


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_group(os.getpid())


def _kill_group(leader: int) -> None:
    if not system.WINDOWS:
        with suppress(ProcessLookupError, PermissionError):  # It has ended, or has not yet begun.
            os.killpg(leader, signal.SIGKILL)


def _set_alarm(seconds: int) -> None:
    """Unhandled, the alarm ends the process even inside a decoder."""
    if hasattr(signal, "alarm"):
        signal.alarm(seconds)
