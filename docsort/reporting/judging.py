"""Answer labelled pages with one method or several, and set each answer beside its truth."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from docsort.batch.runner import Batch, Outcome
from docsort.batch.tasks import Failure, page_result
from docsort.labels import LabelledPage
from docsort.labels.corrections import as_correction
from docsort.labels.types import by_file
from docsort.pipeline import analyse
from docsort.reporting.chosen import NotChosen, run_chosen
from docsort.reporting.measures import Evaluation, measure
from docsort.reporting.verdicts import Judged
from docsort.types import Correction, Method, Options, Page, PageResult

Answers = tuple[PageResult, ...]
Outcomes = Iterable[Outcome[Answers | NotChosen]]

_log = logging.getLogger(__name__)


def evaluate(
    labelled: Sequence[LabelledPage],
    methods: Sequence[Method],
    options: Options,
    batch: Batch,
    watch: Callable[[Outcomes, Sequence[str]], Outcomes] = lambda outcomes, _files: outcomes,
) -> list[Evaluation]:
    """One evaluation a method, over the same pages. `watch` sees the pages go by, for a progress bar."""
    truths = {
        "./-" if path == Path("-") else str(path): {
            number: as_correction(page) for number, page in pages.items()
        }
        for path, pages in by_file(labelled).items()
    }
    work = partial(_answer, [replace(options, method=method) for method in methods])
    rows: list[tuple[Answers, Correction]] = []
    unlabelled = 0
    for outcome in watch(run_chosen(work, truths, batch), list(truths)):
        answers = outcome.result
        if isinstance(answers, Failure):
            answers = (page_result(answers),) * len(methods)
        said = answers if isinstance(answers, NotChosen) else answers[0]
        of_file = truths[said.path]
        if isinstance(answers, NotChosen):
            unlabelled += 1
        elif said.page is None:
            rows += [(answers, truth) for truth in of_file.values()]
        else:
            rows.append((answers, of_file.get(said.page) or of_file[None]))
        if outcome.ends_file and said.page:
            for number in (number for number in of_file if number and number > said.page):
                reason = f"the labels name page {number}, but the last is page {said.page}"
                missing = page_result(Failure(said.path, number, reason))
                rows.append(((missing,) * len(methods), of_file[number]))
    if unlabelled:
        _log.warning(
            "Left out %d pages of these files that have no label. A row labels the first page, unless a "
            "column headed `page` gives another, a range or `all`.",
            unlabelled,
        )
    return [
        measure(str(method), [Judged(answers[at], truth, method is Method.AUTO) for answers, truth in rows])
        for at, method in enumerate(methods)
    ]


def _answer(settings: Sequence[Options], page: Page) -> Answers:
    return tuple(analyse(page, options) for options in settings)
