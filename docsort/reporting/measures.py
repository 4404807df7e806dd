"""Rates, confusion matrices and the error-rejection curve, from answers and their truths.

As in Ding (1999), the recognition, error and rejection rates add up to one. They are shares of the pages
that could be read.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from docsort.labels.names import OTHER_LANGUAGE
from docsort.language.catalogue import LANGUAGES
from docsort.reporting.verdicts import (
    ASPECTS,
    Judged,
    Verdict,
    label_class,
    language_class,
    script_class,
    turn_class,
)
from docsort.reporting.wording import NO_LANGUAGE
from docsort.types import Label, Script, Status

Z_95 = 1.959964
THRESHOLDS = (
    *(step / 100 for step in range(100)),
    *(step / 1000 for step in range(991, 1000)),
    0.9995,
    0.9999,
)

_SCRIPTS = sorted(Script, key=lambda script: script is Script.UNKNOWN)
CLASSES = (
    *(name for label in Label for name in (label, *(script for script in _SCRIPTS if script.label is label))),
    Status.NO_TEXT,
    Status.UNSURE,
    Status.ERROR,
)
"""The order of rows and columns: each label is followed by its scripts."""
LANGUAGE_CLASSES = (*LANGUAGES, OTHER_LANGUAGE, NO_LANGUAGE, Status.ERROR)
TURN_CLASSES = "0", "90", "180", "270", NO_LANGUAGE, Status.NO_TEXT, Status.UNSURE, Status.ERROR


class Rate(NamedTuple):
    pages: int
    total: int

    @property
    def share(self) -> float | None:
        return self.pages / self.total if self.total else None

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95% interval, which holds near 0 and 1 and for few pages."""
        if not self.total:
            return 0.0, 1.0
        scale = self.total + Z_95**2
        centre = (self.pages + Z_95**2 / 2) / scale
        half = Z_95 * math.sqrt(self.pages * (self.total - self.pages) / self.total + Z_95**2 / 4) / scale
        return (centre - half if self.pages else 0.0), (centre + half if self.pages < self.total else 1.0)


@dataclass(frozen=True)
class Confusion:
    """`cells` holds the positions of the pages for each (truth, answer)."""

    truths: Sequence[str]
    answers: Sequence[str]
    cells: dict[tuple[str, str], list[int]]

    def count(self, truth: str, answer: str) -> int:
        return len(self.cells.get((truth, answer), ()))

    def total(self, truth: str) -> int:
        return sum(self.count(truth, answer) for answer in self.answers)


class LabelScore(NamedTuple):
    label: str
    precision: Rate
    recall: Rate


class CurvePoint(NamedTuple):
    threshold: float
    rejected: int
    wrong: int


@dataclass(frozen=True)
class Evaluation:
    """How one method did.

    `rates` has recognition, error and rejection, and `faults` counts the wrong pages by what is wrong in them.
    The rates of the script, language and turn are over the pages whose truth gives one. `matrices` are by aspect.
    """

    method: str
    pages: Sequence[Judged]
    readable: int
    rates: dict[str, Rate]
    faults: dict[str, int]
    script: Rate
    language: Rate
    wrong_language: Rate
    turn: Rate
    matrices: dict[str, Confusion]
    scores: Sequence[LabelScore]
    curve: Sequence[CurvePoint]

    @property
    def safe(self) -> CurvePoint | None:
        """The lowest threshold at which no page is wrong."""
        return next((point for point in self.curve if not point.wrong), None)


def measure(method: str, pages: Sequence[Judged]) -> Evaluation:
    readable = [page for page in pages if page.verdict is not Verdict.UNREADABLE]
    verdicts = Counter(page.verdict for page in readable)
    names = {"recognition": Verdict.RIGHT, "error": Verdict.WRONG, "rejection": Verdict.REJECTED}
    # A wrong label brings a wrong script and language with it, so only the first fault counts.
    faults = Counter(page.faults[0] for page in readable if page.verdict is Verdict.WRONG)
    scripted = [page for page in readable if page.truth.script]
    with_language = [page for page in readable if page.true_language]
    with_turn = [page for page in readable if page.true_turn]
    matrices = {
        "label": _confusion((page.true_label, label_class(page.result)) for page in pages),
        "script": _confusion((page.true_script, script_class(page.result)) for page in pages),
        "language": _confusion(
            ((page.true_language, language_class(page.result)) for page in pages), LANGUAGE_CLASSES
        ),
        "turn": _confusion(((page.true_turn, turn_class(page.result)) for page in pages), TURN_CLASSES),
    }
    return Evaluation(
        method,
        pages,
        len(readable),
        rates={name: Rate(verdicts[verdict], len(readable)) for name, verdict in names.items()},
        faults={aspect: faults[aspect] for aspect in ASPECTS},
        script=_rate(scripted, lambda page: script_class(page.result) == page.true_script),
        language=_rate(with_language, lambda page: page.language_verdict is Verdict.RIGHT),
        wrong_language=_rate(with_language, lambda page: page.language_verdict is Verdict.WRONG),
        turn=_rate(with_turn, lambda page: turn_class(page.result) == page.true_turn),
        matrices={aspect: matrix for aspect, matrix in matrices.items() if matrix.cells},
        scores=_scores([page for page in readable if page.true_label]),
        curve=_curve(readable),
    )


def advice(evaluation: Evaluation) -> str:
    safe = evaluation.safe
    if safe is None:
        return "There is no threshold at which no page is wrong."
    if not safe.threshold:
        return "No page is wrong at any threshold."
    return (
        f"The lowest threshold at which no page is wrong is {safe.threshold:g}. "
        f"It rejects {safe.rejected:,} of {evaluation.readable:,} pages."
    )


def _rate(pages: Sequence[Judged], test: Callable[[Judged], bool]) -> Rate:
    return Rate(sum(map(test, pages)), len(pages))


def _confusion(pairs: Iterable[tuple[str | None, str]], order: Sequence[str] = CLASSES) -> Confusion:
    """A page whose truth is None is left out."""
    cells: dict[tuple[str, str], list[int]] = {}
    for position, (truth, answer) in enumerate(pairs):
        if truth:
            cells.setdefault((str(truth), answer), []).append(position)
    truths = {truth for truth, _ in cells}
    answers = (
        {answer for _, answer in cells}
        | truths
        | {NO_LANGUAGE if order is LANGUAGE_CLASSES else Status.UNSURE}
    )
    rows, columns = ([str(name) for name in order if name in present] for present in (truths, answers))
    return Confusion(rows, columns, cells)


def _scores(pages: Sequence[Judged]) -> list[LabelScore]:
    truths = Counter(page.true_label for page in pages)
    answers = Counter(label_class(page.result) for page in pages)
    hits = Counter(page.true_label for page in pages if label_class(page.result) == page.true_label)
    return [
        LabelScore(name, Rate(hits[name], answers[name]), Rate(hits[name], truths[name]))
        for name in map(str, (*Label, Status.NO_TEXT))
        if truths[name] or answers[name]
    ]


def _curve(pages: Sequence[Judged]) -> list[CurvePoint]:
    """What would happen if every best guess stood whose confidence reaches the threshold."""
    confidence = np.array([page.standing for page in pages])
    wrong = np.array([bool(page.faults) for page in pages], dtype=bool)
    return [
        CurvePoint(threshold, int((confidence < threshold).sum()), int(wrong[confidence >= threshold].sum()))
        for threshold in THRESHOLDS
    ]
