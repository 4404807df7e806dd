"""One answer beside its truth. A page is wrong when anything that the user labelled disagrees."""

import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from docsort.labels.names import OTHER_LANGUAGE
from docsort.language.catalogue import LANGUAGES, TOLD_BY_LETTERS
from docsort.reporting.wording import NO_LANGUAGE
from docsort.types import Correction, PageResult, Script, Status

ASPECTS = "label", "script", "language", "turn"


class Verdict(StrEnum):
    """The worst first."""

    WRONG = "wrong"
    REJECTED = "rejected"
    UNREADABLE = "unreadable"
    RIGHT = "right"


def label_class(result: PageResult) -> str:
    """The label of a sure page, else its status."""
    return str(result.label if result.status is Status.OK else result.status)


def script_class(result: PageResult) -> str:
    return str(result.script) if result.status is Status.OK and result.script else label_class(result)


def language_class(result: PageResult) -> str:
    if result.status is Status.ERROR:
        return str(result.status)
    return (result.status is Status.OK and result.language) or NO_LANGUAGE


def turn_class(result: PageResult) -> str:
    if result.status is not Status.OK:
        return str(result.status)
    return NO_LANGUAGE if result.rotate is None else str(result.rotate)


def given_language(truth: Correction) -> str | None:
    """The language as a label file spells it."""
    return OTHER_LANGUAGE if truth.language == "und" else truth.language


@dataclass(frozen=True)
class Judged:
    """`names_languages` is False for a method that tells labels only, and so cannot be said to hold one back."""

    result: PageResult
    truth: Correction
    names_languages: bool = True

    @property
    def true_label(self) -> str | None:
        return Status.NO_TEXT if self.truth.no_text else self.truth.label

    @property
    def true_script(self) -> str | None:
        return self.truth.script or self.true_label

    @property
    def true_language(self) -> str | None:
        """None unless the label gives a language that only the letters can tell, or one that is not named."""
        language = LANGUAGES.get(self.truth.language or "")
        return None if language and language.script not in TOLD_BY_LETTERS else given_language(self.truth)

    @property
    def true_turn(self) -> str | None:
        return None if self.truth.rotate is None or self.truth.no_text else str(self.truth.rotate)

    @cached_property
    def faults(self) -> list[str]:
        """The `ASPECTS` in which the best guess, sure or not, contradicts the truth."""
        result, truth = self.result, self.truth
        guesses = (
            Status.NO_TEXT if result.status is Status.NO_TEXT else result.label,
            None if result.script is Script.HAN and truth.label is result.label else result.script,
            result.language,
            None if result.rotate is None else str(result.rotate),
        )
        truths = self.true_label, truth.script, truth.language, self.true_turn
        pairs = zip(ASPECTS, guesses, truths, strict=True)
        return [aspect for aspect, guess, true in pairs if guess and true and guess != true]

    @property
    def is_untold(self) -> bool:
        """Whether the answer leaves open something that was labelled."""
        result = self.result
        no_language = self.true_language not in (None, OTHER_LANGUAGE) and not result.language
        no_script = self.truth.script is not None and result.script is Script.HAN
        no_turn = self.true_turn is not None and result.rotate is None
        return self.names_languages and (no_language or no_script or no_turn)

    @property
    def verdict(self) -> Verdict:
        if self.result.status is Status.ERROR:
            return Verdict.UNREADABLE
        if self.result.status is Status.UNSURE:
            return Verdict.REJECTED
        return Verdict.WRONG if self.faults else Verdict.REJECTED if self.is_untold else Verdict.RIGHT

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

    @property
    def confidence(self) -> float | None:
        """In all that was labelled. A doubt about the language takes back no other mistake."""
        result = self.result
        if result.confidence is None or not self.true_language or set(self.faults) - {"language"}:
            return result.confidence
        return min(result.confidence, result.language_confidence or 1.0)

    @property
    def standing(self) -> float:
        """The highest threshold that does not reject the page. None rejects `no_text`."""
        if self.is_untold and not self.faults:
            return -math.inf
        if self.result.status is Status.NO_TEXT:
            return math.inf
        return -math.inf if self.result.label is None else self.confidence or 0.0
