"""From the words that were read in one script to the languages that they are in.

A text is a mixture: each piece of it, a line or less, is in one variety of `ngrams.Table`. Varieties are added
for as long as one explains some pieces far better than those before it.
"""

import json
import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from docsort.language import ngrams
from docsort.language.alphabet import ALPHABETS
from docsort.language.catalogue import relatives
from docsort.types import Floats, Script

UNNAMED = ""
"""Stands for every language that docsort does not name, or that the user has not allowed."""

_LATIN_TWINS, _CYRILLIC_TWINS = "abcehijkmoptxy", "авсеніјкмортху"
_TWINS = {
    Script.LATIN: str.maketrans(_CYRILLIC_TWINS, _LATIN_TWINS),
    Script.CYRILLIC: str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS),
}
_NEW_SHARE = 0.1  # Of the pieces, which a further language is expected to have.
_FITTING_ROUNDS = 4
_TOKEN = re.compile("[^ ]+")


class Calibration(NamedTuple):
    """The few numbers that are set on real pages; model/CARD.md says what each means."""

    priors: dict[str, float]
    excluded_prior: float
    guest_prior: float
    foreign_words: float
    english_words: float
    temperature: float
    legibility_power: float
    hand_legibility: float
    plain_legibility: float
    illegibility_power: float
    min_confidence: float
    min_evidence: float


@cache
def calibration() -> Calibration:
    stored = json.loads(ngrams.TABLES.with_name("calibration.json").read_text(encoding="utf-8"))
    priors = {tag: float(prior) for prior, tags in stored["priors"].items() for tag in tags.split()}
    return Calibration(**stored | {"priors": priors})


class Word(NamedTuple):
    """`text` has a space at each end that is known to be one. `weight` is how legible the word is, up to 1."""

    text: str
    weight: float
    letters: float


class Part(NamedTuple):
    """The text in one language. `probabilities` is by tag, likeliest first, and `share` is of the script's letters."""

    probabilities: dict[str, float]
    share: float

    @property
    def best(self) -> str:
        return next(iter(self.probabilities))

    @property
    def confidence(self) -> float:
        return self.probabilities[self.best]

    @property
    def language(self) -> str | None:
        """A doubt between close relatives does not withhold the name: it shows in the confidence."""
        family = sum(self.probabilities.get(tag, 0) for tag in relatives(self.best))
        return self.best if self.best and family >= calibration().min_confidence else None


class Identification(NamedTuple):
    """`parts` has the largest first. `letters` counts each by how legible it is.

    `further_evidence` is the log-odds of one more language. `by_piece` has each piece's language, or None, and
    `strangeness` the log of how much better the other languages explain it than the largest, beside the usual piece.
    """

    parts: Sequence[Part]
    letters: float
    further_evidence: float
    by_piece: Sequence[str | None]
    strangeness: Floats

    @property
    def probabilities(self) -> dict[str, float]:
        return self.parts[0].probabilities


def words_in(script: Script, text: str, confidences: Sequence[float]) -> list[Word]:
    """The words of a script in a text that is spelt in `SYMBOLS`, with the probability of each symbol."""
    own, words = _letters(script), []
    for token in _TOKEN.finditer(text):
        word = token[0].translate(_TWINS.get(script, {}))
        if own.issuperset(word) and not own.isdisjoint(token[0].replace("'", "")):
            legibility = sum(confidences[token.start() : token.end()]) / len(word)
            spaced = " " * (token.start() > 0) + word + " " * (token.end() < len(text))
            words.append(Word(spaced, legibility ** calibration().legibility_power, len(word)))
    return words


def legible_letters(words: Sequence[Word]) -> float:
    return sum(word.letters * word.weight for word in words)


def identify(
    pieces: Sequence[Sequence[Word]], script: Script, allowed: Collection[str], *, guest: bool
) -> Identification:
    """Latin text is expected to be English if it is a `guest` on a page in another script."""
    table = ngrams.table(script)
    tags = [tag if tag in allowed else UNNAMED for tag in table.tags]
    priors = np.log([_prior(tag, allowed, guest) for tag in table.tags])
    scores, fresh_scores, letters = _score(pieces, table)
    chosen, further_evidence = _varieties(fresh_scores, priors, table.tags)
    # Caution suits the choice of languages, but would give every doubtful piece to the largest.
    belongs = _shared_out(scores[:, chosen] * calibration().temperature)[0]
    shares = (letters @ belongs + 1e-6) / (letters.sum() + 1e-6)
    odds = _normalised(priors + belongs.T @ fresh_scores)

    names = list(dict.fromkeys(tags))
    is_named = np.array(tags)[:, None] == np.array(names)
    parts = [
        Part({names[at]: float(row[at]) for at in np.argsort(-row)}, float(share))
        for row, share in zip(odds @ is_named, shares, strict=True)
    ]
    # A piece leans on the page's languages, but a whole line can speak for another.
    leaning = np.log(shares @ odds + calibration().excluded_prior * _normalised(priors))
    by_piece = [
        (names[row.argmax()] or None) if count and row.max() > 0.5 else None
        for row, count in zip(_normalised(leaning + scores) @ is_named, letters, strict=True)
    ]
    likelihoods = _normalised(fresh_scores)
    strangeness = np.log(likelihoods @ _normalised(priors) / (likelihoods @ odds[shares.argmax()]))
    strangeness -= np.median(strangeness) if len(pieces) else 0
    parts.sort(key=lambda part: -part.share)
    return Identification(parts, float(letters.sum()), further_evidence, by_piece, strangeness)


@cache
def _letters(script: Script) -> frozenset[str]:
    return frozenset(ALPHABETS[script] + "'")


def _prior(tag: str, allowed: Collection[str], guest: bool) -> float:
    settings = calibration()
    prior = settings.guest_prior if guest and tag == "en" else settings.priors.get(tag or "unnamed", 1.0)
    return prior if not tag or tag in allowed else prior * settings.excluded_prior


def _score(pieces: Sequence[Sequence[Word]], table: ngrams.Table) -> tuple[Floats, Floats, Floats]:
    """Each piece's log-likelihood in each variety, the same as evidence for the whole text, and its letters.

    A word that comes again, as in a table, is no new evidence, so all its uses together count once. A hand or a
    strange type is misread in the same way all over the page, so each word also counts by how legible the whole is.
    """
    uses = Counter(word.text for piece in pieces for word in piece)
    columns = {text: at for at, text in enumerate(uses)}
    weights = np.zeros((len(pieces), len(uses)), np.float32)
    for row, piece in zip(weights, pieces, strict=True):
        for word in piece:
            row[columns[word.text]] += word.weight
    settings, letters = calibration(), np.array(list(map(legible_letters, pieces)))
    legibility = letters.sum() / max(sum(word.letters for piece in pieces for word in piece), 1)
    trust = float(min(legibility / settings.plain_legibility, 1) ** settings.illegibility_power)
    scores = _with_foreign_words(table.log_likelihoods(list(uses)), table.tags) * trust / settings.temperature
    fresh = np.asarray(weights / [*uses.values()], np.float32)
    return weights @ scores, fresh @ scores, letters


def _with_foreign_words(scores: Floats, tags: Sequence[str]) -> Floats:
    """Any word may be a name, a term or a misreading, which limits what one word can say against a language."""
    settings = calibration()
    likelihoods = _normalised(scores)
    foreign = settings.foreign_words * likelihoods.mean(axis=1, keepdims=True)
    if "en" in tags:
        foreign += settings.english_words * likelihoods[:, [tags.index("en")]]
    return np.asarray(np.log(likelihoods + foreign))


def _varieties(scores: Floats, priors: Floats, tags: Sequence[str]) -> tuple[list[int], float]:
    """The varieties that a text is in, and the log-odds of one more."""
    likelihoods = _normalised(scores)
    chosen = [int((priors + scores.sum(axis=0)).argmax())]
    while True:
        leads = likelihoods / (likelihoods[:, chosen] @ _shared_out(scores[:, chosen])[1])[:, None]
        gains = np.log(1 - _NEW_SHARE + _NEW_SHARE * leads).sum(axis=0) + priors
        taken = {tag for at in chosen for tag in relatives(tags[at])}
        gains[[tag in taken for tag in tags]] = -np.inf
        if gains.max() < calibration().min_evidence:
            return chosen, float(gains.max())
        chosen.append(int(gains.argmax()))


def _shared_out(scores: Floats) -> tuple[Floats, Floats]:
    """The probability that each piece is in each variety, and the varieties' shares, by expectation maximisation."""
    shares = np.ones(scores.shape[1])
    for _ in range(_FITTING_ROUNDS if len(shares) > 1 else 1):
        belongs = _normalised(scores + np.log(shares))
        shares = (belongs.sum(axis=0) + 1) / (len(belongs) + len(shares))
    return belongs, shares


def _normalised(logits: Floats) -> Floats:
    """A softmax along the rows that gives nothing a probability of 0."""
    odds = np.exp(np.maximum(logits - logits.max(axis=-1, keepdims=True), -40))
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))
