"""The neural engine for single syllables: clean each picture, frame it, and ask the networks.

Each step is done for a group of pictures before the next begins. The steps are so short that much of
their time would otherwise go on fetching their code and weights back into the processor's cache.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import SYLLABLE_COUNT
from recognizer.runtime import session
from recognizer.syllable.framing import Frame, frame
from recognizer.syllable.labels import COMMON, INDEX, TEXTS, probabilities
from recognizer.syllable.views import outlines, polarities, tidied
from recognizer.types import Candidate, Gray

FOLDER = Path(__file__).with_name("model")
QUICK, CAREFUL, SETTINGS = FOLDER / "quick.onnx", FOLDER / "careful.onnx", FOLDER / "settings.json"
VERSION = 1

GROUP = 64
SURE = 0.8
"""From this probability up, the quick network decides alone."""
RARE_WEIGHT = 0.15
"""What a syllable outside the common 2,350 counts for: enough to settle a close call, and no more."""
NOT_HANGEUL = 0.5
"""There is no candidate when it is likelier than this that the picture is something else."""
FOREIGN_MERIT = 0.7
LEAST_SCORE = 1e-7

Floats = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Look:
    """What the networks made of one view of a picture. `attention` is (output, row of cells x column)."""

    ink: Gray
    frame: Frame
    attention: Floats
    odds: Floats
    """The probability of each of TEXTS."""


def recognize_many(pictures: Iterable[Gray], top: int = 5) -> list[list[Candidate]]:
    remaining = iter(pictures)
    found: list[list[Candidate]] = []
    while group := look(islice(remaining, GROUP)):
        found += [candidates(seen.odds, top) if seen else [] for seen in group]
    return found


def candidates(odds: Floats, top: int) -> list[Candidate]:
    if odds.item(-1) > NOT_HANGEUL:
        return []
    left = odds[:-1].copy()
    found: list[Candidate] = []
    # A few searches for the greatest take a fraction of the time of a sort or a partition.
    while len(found) < top and (score := left.item(best := left.argmax())) >= LEAST_SCORE:
        found.append(Candidate(TEXTS[best], score))
        left[best] = 0
    return found


def look(pictures: Iterable[Gray]) -> list[Look | None]:
    """The most convincing view of each picture; None for an empty one."""
    choices = [list(polarities(gray)) for gray in pictures]
    choices = [list(outlines(views)) for views in choices]
    best: list[Look | None] = [None] * len(choices)
    most = [0.0] * len(choices)
    for rank, turn in enumerate(zip_longest(*choices)):
        hopeful = {index: view for index, view in enumerate(turn) if view and view.weight > most[index]}
        # A less plausible view is seldom needed, and may not win on the quick network's word alone.
        looks = look_at_inks([tidied(view.ink) for view in hopeful.values()], thorough=rank > 0)
        for (index, view), seen in zip(hopeful.items(), looks, strict=True):
            if seen and (merit := view.weight * _merit(seen.odds)) > most[index]:
                best[index], most[index] = seen, merit
    return best


def look_at_inks(inks: Sequence[Gray], *, thorough: bool) -> list[Look | None]:
    """Each ink is bright on black, and all of it belongs to its syllable. `thorough` asks both networks."""
    frames = list(map(frame, inks))
    answers = iter(_ask([fitted for fitted in frames if fitted is not None], thorough))
    return [
        None if fitted is None else Look(ink, fitted, *next(answers))
        for ink, fitted in zip(inks, frames, strict=True)
    ]


def _merit(odds: Floats) -> float:
    """Foreign writing must not lose to a chance reading of its negative, so it has some merit too."""
    return max(float(odds[:-1].max()), FOREIGN_MERIT * odds.item(-1))


def _ask(frames: Sequence[Frame], thorough: bool) -> list[tuple[Floats, Floats]]:
    """The attention and the odds for each frame."""
    if not frames:
        return []
    stacked = np.stack(frames)[:, None]
    logits, attention = _run(QUICK, stacked)
    odds = _odds(logits)
    if (doubted := thorough | (odds.max(axis=1) < SURE)).any():
        second, attention[doubted] = _run(CAREFUL, stacked[doubted])
        odds[doubted] = _odds((logits[doubted] + second) / 2)
    return list(zip(attention, odds, strict=True))


def _run(network: Path, frames: Floats) -> tuple[Floats, Floats]:
    logits, attention = session(network).run(["logits", "attention"], {"frames": frames})
    return logits / _temperatures()[network.stem], attention


def _odds(logits: Floats) -> Floats:
    odds = probabilities(logits)
    odds *= _prior()
    odds /= odds.sum(axis=1, keepdims=True)
    return odds


@cache
def _prior() -> Floats:
    weights = np.ones(len(TEXTS), np.float32)
    weights[:SYLLABLE_COUNT] = RARE_WEIGHT
    weights[[INDEX[text] for text in COMMON]] = 1
    return weights


@cache
def _temperatures() -> dict[str, float]:
    settings = json.loads(SETTINGS.read_text())
    if settings["version"] != VERSION:
        raise RuntimeError(f"{FOLDER} is of version {settings['version']}, not {VERSION}; reinstall docsort")
    return dict(settings["temperatures"])
