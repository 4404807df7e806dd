"""The interface of whatever runs a batch's tasks, and the form of it that needs no other process."""

import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a task that crashed its process or ran out of time."""

    reason: str

    @classmethod
    def timed_out(cls, seconds: float) -> "Lost":
        return cls(f"gave up after {seconds:g} seconds; raise --max-seconds to wait longer")


class Known(NamedTuple, Generic[Result]):
    """A task whose result is already there, and only has to keep its place in the order."""

    result: Result


class Executor(Protocol):
    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[tuple[Task, Known[Result] | None]]
    ) -> Iterator[tuple[Task, Result | Lost]]:
        """Yield each task with its result, in order, reading only a bounded way ahead."""

    def close(self) -> None: ...


def read_ahead(
    items: Iterable[Task], count: Callable[[], int], is_ready: Callable[[Task], bool]
) -> Iterator[Task]:
    """Yield the items in order; while the next is not ready, draw up to `count()` more."""
    window: deque[Task] = deque()
    for item in items:
        window.append(item)
        while window and (len(window) > count() or is_ready(window[0])):
            yield window.popleft()
    yield from window


class _OutOfTime(BaseException):
    """Not an `Exception`, so that no handler inside the task takes it for bad data."""


class InProcess(NamedTuple):
    """Runs tasks in the calling thread. The time limit uses SIGALRM, so a library call sets none."""

    max_seconds: float | None = None

    def map(
        self, function: Callable[[Task], Result], tasks: Iterable[tuple[Task, Known[Result] | None]]
    ) -> Iterator[tuple[Task, Result | Lost]]:
        for task, known in tasks:
            yield task, known.result if known else self._call(function, task)

    def _call(self, function: Callable[[Task], Result], task: Task) -> Result | Lost:
        can_signal = hasattr(signal, "SIGALRM") and threading.current_thread() is threading.main_thread()
        if self.max_seconds is None or not can_signal:
            return function(task)
        try:
            with _alarm(self.max_seconds):
                return function(task)
        except _OutOfTime:
            return Lost.timed_out(self.max_seconds)

    def close(self) -> None:
        pass


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    def ring(_signal: int, _frame: object) -> None:
        raise _OutOfTime

    previous = signal.signal(signal.SIGALRM, ring)
    outer_timer = signal.getitimer(signal.ITIMER_REAL)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, *outer_timer)
        signal.signal(signal.SIGALRM, previous)
