"""Rates, confusion matrices and the error-rejection curve, from answers and their truths.

As in Ding (1999), the recognition, error and rejection rates add up to one. They are shares of the pages
that could be read.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from docsort.labels.names import OTHER_LANGUAGE, Truth
from docsort.language.catalogue import LANGUAGES, TOLD_BY_LETTERS
from docsort.types import Label, PageResult, Script, Status

Z_95 = 1.959964
THRESHOLDS = (*(step / 100 for step in range(100)), 0.995, 0.999)

CLASSES = (
    *(name for label in Label for name in (label, *(script for script in Script if script.label is label))),
    Status.NO_TEXT,
    Status.UNSURE,
    Status.ERROR,
)
"""The order of rows and columns: each label is followed by its scripts."""
NO_LANGUAGE = "none"
LANGUAGE_CLASSES = (*LANGUAGES, OTHER_LANGUAGE, NO_LANGUAGE, Status.ERROR)


class Verdict(StrEnum):
    RIGHT = "right"
    WRONG = "wrong"
    REJECTED = "rejected"
    UNREADABLE = "unreadable"


def label_class(result: PageResult) -> str:
    """The label of a sure page, else its status."""
    return str(result.label if result.status is Status.OK else result.status)


def script_class(result: PageResult) -> str:
    return str(result.script) if result.status is Status.OK and result.script else label_class(result)


def language_class(result: PageResult) -> str:
    if result.status is Status.ERROR:
        return str(result.status)
    return (result.status is Status.OK and result.language) or NO_LANGUAGE


@dataclass(frozen=True)
class Judged:
    result: PageResult
    truth: Truth

    @property
    def true_label(self) -> str:
        return str(self.truth.label or Status.NO_TEXT)

    @property
    def true_script(self) -> str:
        return str(self.truth.script or self.true_label)

    @property
    def verdict(self) -> Verdict:
        if self.result.status is Status.ERROR:
            return Verdict.UNREADABLE
        if self.result.status is Status.UNSURE:
            return Verdict.REJECTED
        return Verdict.RIGHT if label_class(self.result) == self.true_label else Verdict.WRONG

    @property
    def true_language(self) -> str | None:
        """None unless the label gives a language that only the letters can tell, or one that is not named."""
        language = LANGUAGES.get(self.truth.language or "")
        return None if language and language.script not in TOLD_BY_LETTERS else self.truth.language

    @property
    def language_verdict(self) -> Verdict | None:
        """To name no language is right for a page in one that docsort does not know."""
        if self.true_language is None:
            return None
        said = language_class(self.result)
        if said == NO_LANGUAGE:
            return Verdict.RIGHT if self.true_language == OTHER_LANGUAGE else Verdict.REJECTED
        if said == Status.ERROR:
            return Verdict.UNREADABLE
        return Verdict.RIGHT if said == self.true_language else Verdict.WRONG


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
    """How one method did. `rates` has recognition, error and rejection; `script` and the rates of
    the language are over the pages whose truth gives one.
    """

    method: str
    pages: Sequence[Judged]
    readable: int
    rates: dict[str, Rate]
    script: Rate
    by_label: Confusion
    by_script: Confusion | None
    scores: Sequence[LabelScore]
    curve: Sequence[CurvePoint]
    language: Rate
    wrong_language: Rate
    by_language: Confusion | None


def measure(method: str, pages: Sequence[Judged]) -> Evaluation:
    readable = [page for page in pages if page.verdict is not Verdict.UNREADABLE]
    verdicts = Counter(page.verdict for page in readable)
    names = {"recognition": Verdict.RIGHT, "error": Verdict.WRONG, "rejection": Verdict.REJECTED}
    scripted = [page for page in readable if page.truth.script]
    by_script = _confusion((page.true_script, script_class(page.result)) for page in pages)
    with_language = [page for page in readable if page.true_language]
    by_language = _confusion(
        ((page.true_language, language_class(page.result)) for page in pages), LANGUAGE_CLASSES
    )
    return Evaluation(
        method,
        pages,
        len(readable),
        rates={name: Rate(verdicts[verdict], len(readable)) for name, verdict in names.items()},
        script=_rate(scripted, lambda page: script_class(page.result) == page.true_script),
        by_label=_confusion((page.true_label, label_class(page.result)) for page in pages),
        by_script=by_script if any(page.truth.script or page.result.script for page in pages) else None,
        scores=_scores(readable),
        curve=_curve(readable),
        language=_rate(with_language, lambda page: page.language_verdict is Verdict.RIGHT),
        wrong_language=_rate(with_language, lambda page: page.language_verdict is Verdict.WRONG),
        by_language=by_language if by_language.cells else None,
    )


def _rate(pages: Sequence[Judged], test: Callable[[Judged], bool]) -> Rate:
    return Rate(sum(map(test, pages)), len(pages))


def _confusion(pairs: Iterable[tuple[str | None, str]], order: Sequence[str] = CLASSES) -> Confusion:
    """A page whose truth is None is left out."""
    cells: dict[tuple[str, str], list[int]] = {}
    for position, (truth, answer) in enumerate(pairs):
        if truth:
            cells.setdefault((truth, answer), []).append(position)
    truths = {truth for truth, _ in cells}
    answers = {answer for _, answer in cells} | truths | {Status.UNSURE, NO_LANGUAGE}
    rows, columns = ([str(name) for name in order if name in present] for present in (truths, answers))
    return Confusion(rows, columns, cells)


def _scores(pages: Sequence[Judged]) -> list[LabelScore]:
    truths = Counter(page.true_label for page in pages)
    answers = Counter(label_class(page.result) for page in pages)
    hits = Counter(page.true_label for page in pages if page.verdict is Verdict.RIGHT)
    return [
        LabelScore(name, Rate(hits[name], answers[name]), Rate(hits[name], truths[name]))
        for name in map(str, (*Label, Status.NO_TEXT))
        if truths[name] or answers[name]
    ]


def _curve(pages: Sequence[Judged]) -> list[CurvePoint]:
    """What would happen if every best guess stood whose confidence reaches the threshold."""
    confidence = np.array([_standing(page.result) for page in pages])
    wrong = np.array([page.result.label != page.truth.label for page in pages], dtype=bool)
    return [
        CurvePoint(threshold, int((confidence < threshold).sum()), int(wrong[confidence >= threshold].sum()))
        for threshold in THRESHOLDS
    ]


def _standing(result: PageResult) -> float:
    """No threshold rejects `no_text`, and none saves an `unsure` that has no guess."""
    if result.status is Status.NO_TEXT:
        return math.inf
    return -math.inf if result.label is None else result.confidence or 0.0
