"""One answer for a whole file, from the evidence of all its pages."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from docsort.batch.runner import Outcome
from docsort.batch.tasks import page_result
from docsort.routing import route
from docsort.types import Label, Options, PageResult, Script, Status

Key = TypeVar("Key", bound=Hashable)

# How likely it must be that the leading label has more pages than the next, unless the user says otherwise.
CLEAR_LEAD = 0.9
# A further language is listed, and routed, when this share of the pages has it.
_REAL_SHARE_OF_PAGES = 0.1
_MIN_NAMED_SHARE = 0.2  # Of the pages.


@dataclass(frozen=True)
class DocumentResult(PageResult):
    """The answer for a file; `page` is None, and `pages` holds the answers that it rests on."""

    pages: tuple[PageResult, ...] = ()

    @property
    def disagreeing(self) -> tuple[int, ...]:
        """The pages that surely have another label than the document."""
        sure = (page for page in self.pages if page.status is Status.OK)
        return tuple(page.page for page in sure if page.page and page.label is not self.label)

    @property
    def unreadable(self) -> tuple[int, ...]:
        return tuple(page.page for page in self.pages if page.page and page.status is Status.ERROR)

    @property
    def text(self) -> str | None:
        """The text of the pages, with an empty line between them."""
        texts = [page.text for page in self.pages if page.text is not None]
        return "\n\n".join(filter(None, texts)) if texts else None


def documents(outcomes: Iterable[Outcome[PageResult]], options: Options) -> Iterator[DocumentResult]:
    pages = []
    for outcome in outcomes:
        pages.append(page_result(outcome.result))
        if outcome.ends_file:
            yield combine(pages, options)
            pages = []


def combine(pages: Sequence[PageResult], options: Options) -> DocumentResult:
    """The label is the one expected to hold the most pages; blank and unreadable pages have no say."""
    opened = tuple(page for page in pages if page.page is not None)
    voters = [page for page in pages if page.label and page.status in (Status.OK, Status.UNSURE)]
    corrected = any(page.corrected for page in pages)
    if not voters:
        # A file is not blank while one of its pages is unread or undecided.
        telling = min(pages, key=lambda page: (page.status is Status.NO_TEXT, page.status is Status.ERROR))
        return DocumentResult(
            telling.path,
            None,
            telling.status,
            confidence=telling.confidence,
            reason=telling.reason,
            corrected=corrected,
            pages=opened,
        )
    result = _with_languages(replace(_verdict(voters, options), corrected=corrected, pages=opened), voters)
    return replace(result, ocr=route(result, options.routes))


def _verdict(voters: Sequence[PageResult], options: Options) -> DocumentResult:
    odds = [_probabilities(page) for page in voters]
    expected = _mean(odds)
    label = max((page.label for page in voters if page.label), key=lambda label: expected.get(label, 0))
    backers = [page for page in voters if page.label is label]
    lead = _chance_of_lead(odds, label, expected) if len(backers) < len(voters) else 1.0
    # Pages of one document share their fonts and their faults, so many doubtful pages are no surer than one.
    surest = max(backers, key=lambda page: (page.status is Status.OK, page.confidence or 0))
    status, reason = surest.status, surest.reason
    if lead < (CLEAR_LEAD if options.min_confidence is None else options.min_confidence):
        status, reason = Status.UNSURE, "its pages disagree, and no label has a clear lead"
    return DocumentResult(
        surest.path,
        None,
        status,
        label,
        script=_commonest_script(backers),
        confidence=None if surest.confidence is None else min(surest.confidence, lead),
        rotate=Counter(page.rotate for page in backers).most_common(1)[0][0],
        direction=Counter(page.direction for page in backers).most_common(1)[0][0],
        scripts=_mean([page.scripts for page in voters if page.scripts]),
        reason=reason,
        probabilities=expected,
    )


def _with_languages(document: DocumentResult, voters: Sequence[PageResult]) -> DocumentResult:
    """The main language is the one that leads the most pages in the document's script."""
    own = [page for page in voters if page.script is document.script]
    leading = Counter(page.language for page in own if page.language)
    # A stray title page or abstract must not name the language of a book that is in an unknown one.
    main = leading.most_common(1)[0][0] if leading.total() > _MIN_NAMED_SHARE * len(own) else None
    counts = Counter(tag for page in voters for tag in page.languages if tag != main)
    further = [tag for tag, count in counts.most_common() if count >= _REAL_SHARE_OF_PAGES * len(voters)]
    if main is None:
        return replace(document, languages=tuple(further))
    confidences = [page.language_confidence for page in own if page.language == main]
    return replace(
        document,
        languages=(main, *further),
        language_confidence=max(filter(None, confidences), default=None),
        fraktur=sum(page.fraktur for page in voters) >= _REAL_SHARE_OF_PAGES * len(voters),
    )


def _probabilities(page: PageResult) -> Mapping[Label, float]:
    if page.probabilities or page.label is None:
        return page.probabilities
    return {page.label: page.confidence or 0.0}


def _mean(shares: Sequence[Mapping[Key, float]]) -> dict[Key, float]:
    """The mean share of each key, largest first."""
    keys = dict.fromkeys(key for share in shares for key in share)
    means = {key: sum(share.get(key, 0) for share in shares) / len(shares) for key in keys}
    return dict(sorted(means.items(), key=lambda item: -item[1]))


def _chance_of_lead(
    odds: Sequence[Mapping[Label, float]], label: Label, expected: Mapping[Label, float]
) -> float:
    """The chance that `label` has more pages than its nearest rival, by the normal approximation."""
    rival = max((other for other in Label if other is not label), key=lambda other: expected.get(other, 0))
    pairs = [(page.get(label, 0), page.get(rival, 0)) for page in odds]
    mean = sum(ours - theirs for ours, theirs in pairs)
    variance = sum(ours + theirs - (ours - theirs) ** 2 for ours, theirs in pairs)
    return (1 + math.erf(mean / math.sqrt(2 * max(variance, 1e-9)))) / 2


def _commonest_script(pages: Sequence[PageResult]) -> Script | None:
    """One page that tells Simplified from Traditional outweighs any number that cannot."""
    counts = Counter(page.script for page in pages)
    return max(counts, key=lambda script: (script is not None, script is not Script.HAN, counts[script]))
