"""Work on chosen pages only, with another choice for each file."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic

from docsort.batch.executors import Result
from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.batch.tasks import PageTask
from docsort.types import Page

Choice = Mapping[str, Collection[int | None]]
"""The wanted page numbers of each path; None among them means every page."""


@dataclass(frozen=True)
class NotChosen:
    path: str
    page: int


@dataclass(frozen=True)
class _Skipper(Generic[Result]):
    """Poses as a batch's memory, so that the other pages are never sent to a worker."""

    choice: Choice

    def recall(self, task: PageTask) -> Result | NotChosen | None:
        wanted = self.choice[task.source.name]
        return None if None in wanted or task.number in wanted else NotChosen(task.source.name, task.number)

    def keep(self, task: PageTask, result: Result | NotChosen) -> None:
        pass


def run_chosen(
    work: Callable[[Page], Result], choice: Choice, batch: Batch
) -> Iterator[Outcome[Result | NotChosen]]:
    return run_batch(work, choice, batch, _Skipper[Result](choice))
