"""The neural engine for single syllables: clean each picture, frame it, and ask the networks.

Each step is done for a group of pictures before the next begins. The steps are so short that much of
their time would otherwise go on fetching their code and weights back into the processor's cache.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import compress, cycle, islice, zip_longest
from pathlib import Path

import numpy as np

from recognizer.hangeul.jamo import SYLLABLE_COUNT
from recognizer.runtime import run_in_batches
from recognizer.syllable.framing import Frame, frame
from recognizer.syllable.labels import COMMON, INDEX, TEXTS, Factors, Floats
from recognizer.syllable.views import cleaned, outlines, polarities, sheared
from recognizer.types import Candidate, Gray

FOLDER = Path(__file__).with_name("model")
QUICK, CAREFUL, SETTINGS = FOLDER / "quick.onnx", FOLDER / "careful.onnx", FOLDER / "settings.json"
VERSION = 1

GROUP = 64
FRAMES_A_RUN = 8
SURE = 0.95
"""From this probability up, the quick network decides alone."""
SHEARS = ((-0.2, 0.15), (0.3, -0.15), (0.55, -0.2), (0.6, 0))
"""The (slant, rise) of the hands that are tried: from 11 degrees back to 31 forward, and rising or falling."""
CONFIDENCE_POWER = 4
CAREFUL_SHARE = 0.6
"""Of the logits, when both networks read."""
LONE_WEIGHT = 0.2
"""What a lone jamo counts for. At 1, a syllable's own jamo would crowd its runners-up out."""
RARE_WEIGHT = 0.3
"""What a syllable outside the common 2,350 counts for: enough to settle a close call, and no more."""
NOT_HANGEUL = 0.5
"""There is no candidate when it is likelier than this that the picture is something else."""
FOREIGN_WEIGHT = 0.7
LEAST_SCORE = 1e-7


@dataclass(frozen=True, eq=False)
class Prediction:
    """What the networks made of one view of a picture. `attention` is (output, row of cells x column)."""

    ink: Gray
    frame: Frame
    attention: Floats
    posterior: Floats
    """The probability of each of TEXTS."""


def recognize_many(pictures: Iterable[Gray], top: int = 5) -> list[list[Candidate]]:
    remaining = iter(pictures)
    found: list[list[Candidate]] = []
    while group := predict(islice(remaining, GROUP)):
        found += [candidates(prediction.posterior, top) if prediction else [] for prediction in group]
    return found


def candidates(posterior: Floats, top: int) -> list[Candidate]:
    if posterior.item(-1) > NOT_HANGEUL:
        return []
    left = posterior[:-1].copy()
    found: list[Candidate] = []
    # A few searches for the greatest take a fraction of the time of a sort or a partition.
    while len(found) < top and (score := left.item(best := left.argmax())) >= LEAST_SCORE:
        found.append(Candidate(TEXTS[best], score))
        left[best] = 0
    return found


def predict(pictures: Iterable[Gray]) -> list[Prediction | None]:
    """The most convincing view of each picture; None for an empty one."""
    choices = [list(polarities(gray)) for gray in pictures]
    choices = [list(outlines(views)) for views in choices]
    best: list[Prediction | None] = [None] * len(choices)
    most = [0.0] * len(choices)
    for rank, turn in enumerate(zip_longest(*choices)):
        contenders = {index: view for index, view in enumerate(turn) if view and view.weight > most[index]}
        # A less plausible view is seldom needed, and may not win on the quick network's word alone.
        predictions = predict_inks([cleaned(view.ink) for view in contenders.values()], thorough=rank > 0)
        for (index, view), prediction in zip(contenders.items(), predictions, strict=True):
            if prediction and (confidence := view.weight * _confidence(prediction.posterior)) > most[index]:
                best[index], most[index] = prediction, confidence
    return best


def predict_inks(inks: Sequence[Gray], *, thorough: bool) -> list[Prediction | None]:
    """Each ink is bright on black, and all of it belongs to its syllable.

    The quick network's answer stands if it is sure. With `thorough`, it never does.
    """
    predictions: list[Prediction | None] = [None] * len(inks)
    frames = {index: fitted for index, ink in enumerate(inks) if (fitted := frame(ink)) is not None}
    if not frames:
        return predictions
    logits, attention = _run(QUICK, list(frames.values()))
    posterior = _posterior(Factors.of(logits[:, None]), np.ones((len(logits), 1), np.float32))
    for row, (index, fitted) in enumerate(frames.items()):
        predictions[index] = Prediction(inks[index], fitted, attention[row], posterior[row])
    if (doubted := thorough | (posterior.max(axis=1) < SURE)).any():
        indices = list(compress(frames, doubted))
        again = _reconsider([inks[i] for i in indices], [frames[i] for i in indices], logits[doubted])
        for index, prediction in zip(indices, again, strict=True):
            predictions[index] = prediction
    return predictions


def _reconsider(inks: Sequence[Gray], upright: Sequence[Frame], quick: Floats) -> Iterator[Prediction]:
    """Both networks read each ink under each of SHEARS too, and the surer readings count for more.

    `quick` has the quick network's logits for the `upright` frames.
    """
    leaning = [sheared(ink, *shear) for shear in SHEARS for ink in inks]
    # Shearing can blur the faintest ink away.
    others = [
        plain if fitted is None else fitted for fitted, plain in zip(map(frame, leaning), cycle(upright))
    ]
    frames = [*upright, *others]
    quick = np.concatenate([quick, _run(QUICK, others)[0]])
    careful, attention = _run(CAREFUL, frames)
    logits = CAREFUL_SHARE * careful + (1 - CAREFUL_SHARE) * quick
    likelihoods = Factors.of(logits.reshape(1 + len(SHEARS), len(inks), -1).swapaxes(0, 1))
    # Without the prior, which would favour a view for being misread as a common syllable.
    weights = likelihoods.greatest() ** CONFIDENCE_POWER
    surest = np.arange(len(inks)) + len(inks) * weights.argmax(axis=1)
    for ink, best, posterior in zip(inks, surest.tolist(), _posterior(likelihoods, weights), strict=True):
        yield Prediction(ink, frames[best], attention[best], posterior)


def _confidence(posterior: Floats) -> float:
    """Foreign writing must not lose to a chance reading of its negative, so "not Hangeul" counts too."""
    return max(float(posterior[:-1].max()), FOREIGN_WEIGHT * posterior.item(-1))


def _run(network: Path, frames: Sequence[Frame]) -> tuple[Floats, Floats]:
    logits, attention = run_in_batches(network, "frames", np.array(frames)[:, None], FRAMES_A_RUN)
    return logits / _temperatures()[network.stem], attention


def _posterior(likelihoods: Factors, weights: Floats) -> Floats:
    """For each picture, the mean of its views' posteriors under the `weights`."""
    posterior = likelihoods.mixed(
        weights / weights.sum(axis=1, keepdims=True) / likelihoods.expected(_prior())
    )
    posterior *= _prior()
    return posterior


@cache
def _prior() -> Floats:
    weights = np.ones(len(TEXTS), np.float32)
    weights[:SYLLABLE_COUNT] = RARE_WEIGHT
    weights[SYLLABLE_COUNT:-1] = LONE_WEIGHT
    weights[[INDEX[text] for text in COMMON]] = 1
    return weights


@cache
def _temperatures() -> dict[str, float]:
    settings = json.loads(SETTINGS.read_text())
    if settings["version"] != VERSION:
        raise RuntimeError(f"{FOLDER} is of version {settings['version']}, not {VERSION}; reinstall docsort")
    return dict(settings["temperatures"])
