"""The neural engine on single syllables, and the `auto` engine on pen strokes."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from random import Random

import click
import cv2
import numpy as np

from datasets.syllable import checks, sources
from datasets.syllable.conditions import CONDITIONS, ROW_STYLES, boxed_row
from datasets.syllable.stream import is_held_out
from recognizer import recognize, recognize_cells, recognize_ink
from recognizer.hangeul import jamo
from recognizer.pen.ink import draw
from recognizer.syllable.labels import COMMON
from recognizer.types import Gray, Ink
from reports.measure.common import hardware, score, table, write
from reports.measure.syllable_samples import FACES, Samples, Trial, handwritten, penned, printed, trial
from reports.measure.syllable_speed import speed_section

CONDITION_STEP = 12
ROW_LENGTH = 4
FOREIGN_SAMPLES = 400
# Baekmuk glyphs that show another syllable, and what each shows: found by looking at the misses.
MISDRAWN = {
    "gulim": {jamo.compose("ㄲ", "ㅒ", final): jamo.compose("ㄲ", "ㅐ", final) for final in jamo.FINALS},
    "batang": {jamo.compose("ㅉ", "ㅖ", final): jamo.compose("ㅉ", "ㅔ", final) for final in jamo.FINALS}
    | dict(zip("곀곸옄옼졐좈홐빦빧쀡쎨풜픾핃", "곂곺옆옾졒좊홒뺞뺟쀨썰퓔픡핂", strict=True)),
}
SCORE_BANDS = (0, 0.5, 0.8, 0.95, 0.99, 1.01)


def main(data: Path | None) -> None:
    if data is None:
        raise click.UsageError("the syllables report needs --data")
    cv2.setNumThreads(1)
    hands, ink = handwritten(data), penned(data)
    by_hand, by_pen = trial(recognize, hands), trial(recognize_ink, ink)
    write(
        "syllables",
        f"""
# Single syllables: the neural and auto engines

Made by `python -m reports syllables --data DIR` on {hardware()}. Figures are per cent unless they say
otherwise. [engines.md](engines.md) compares the other engines.

## Accuracy

From the evaluation set's `score.py`. The networks were trained on none of these samples, and on no Baekmuk
face. The handwriting is from other sheets of the collection that training draws on, so a hand may be in
both. These sets did serve to find kinds of error, to which the invented hands' forms answer, and to set a few
thresholds: when the careful network is asked, the weight of rare syllables, and what the stroke methods count
for in `auto`.

{_headline(data)}

No reader can reach 100 on gulim or batang, since some of their glyphs show another syllable: gulim's 꺠
to 꺻 and batang's 쪠 to 쪻 have a vowel with one arm in place of two, and batang has single slips such as 옆 for 옄.

{_misdrawn()}

## Syllables and hands that training never saw

One syllable in 37 is held out of the real handwriting, and the rare ones among them out of everything. Two
font families are held out too. Rare means outside the 2,350 of KS X 1001. The first three rows are part of
the data that the scores' temperature was fitted on.

{_unseen(by_hand, by_pen)}

## Calibration

The first candidate's score beside how often it is right.

{_calibration({"handwriting": by_hand, "ink": by_pen})}

## Size, polarity, noise and boxes

Every {CONDITION_STEP}th handwritten sample, altered. In the rows, {ROW_LENGTH} samples and an empty box
make one field for `--cells`.

{_conditions(handwritten(data, CONDITION_STEP))}

## What is not Hangeul

{_rejection(by_hand)}

## Pen strokes, altered

{_invariance(ink, by_pen)}

## Speed

{speed_section(hands.inputs)}
""",
    )


def _headline(data: Path) -> str:
    fonts, hands = score(data, "fonts", "--", "--jobs", "1"), score(data, "handwriting", "--", "--jobs", "1")
    rows = [[f"Baekmuk {face}", fonts[f"{face}_n"], fonts[face], ""] for face in FACES]
    for name, figures in {"Handwriting": hands, "Pen strokes, `auto`": score(data, "ink")}.items():
        rows.append([name, figures["samples"], figures["top1"], figures["top5"]])
    return table(["Samples", "Count", "First", "First five"], rows)


def _misdrawn() -> str:
    rows = []
    for face, shown in MISDRAWN.items():
        drawn = Samples(printed(face, list(shown)).inputs, list(shown.values()))
        ceiling = f"{100 - 100 * len(shown) / jamo.SYLLABLE_COUNT:.2f}"
        rows.append([face, len(shown), sum(trial(recognize, drawn).hits()), ceiling])
    return table(["Face", "Misdrawn glyphs", "Read as drawn", "The most that a faithful reader scores"], rows)


def _part(whole: Trial, keep: Callable[[str], bool]) -> Trial:
    kept = [index for index, text in enumerate(whole.texts) if keep(text)]
    return replace(whole, said=[whole.said[i] for i in kept], texts=[whole.texts[i] for i in kept])


def _ranks(trials: dict[str, Trial]) -> str:
    rows = [[name, len(run.texts), run.percent(), run.percent(5)] for name, run in trials.items()]
    return table(["Samples", "Count", "First", "First five"], rows)


def _unseen(by_hand: Trial, by_pen: Trial) -> str:
    trials = {
        f"Unseen syllables, {name}": trial(
            recognize, Samples([s.ink for s in drawn], [s.text for s in drawn])
        )
        for name, drawn in checks.unseen_samples().items()
    }
    trials["Unseen syllables, Baekmuk batang"] = trial(recognize, printed("batang", checks.UNSEEN))
    trials["Handwriting of held-out syllables"] = _part(by_hand, is_held_out)
    trials["Pen strokes of rare syllables"] = _part(by_pen, lambda text: text not in COMMON)
    return _ranks(
        trials
        | {f"Lone jamo, Baekmuk {face}": trial(recognize, printed(face, jamo.LONE_JAMO)) for face in FACES}
    )


def _calibration(trials: dict[str, Trial]) -> str:
    rows = []
    for name, run in trials.items():
        scores, hits = np.array([said[0].score if said else -1 for said in run.said]), np.array(run.hits())
        for low, high in pairwise(SCORE_BANDS):
            if (band := (low <= scores) & (scores < high)).any():
                means = (f"{100 * values[band].mean():.1f}" for values in (scores, hits))
                rows.append([name, f"{low} to {min(high, 1)}", band.sum(), *means])
    return table(["Samples", "Score", "Count", "Mean score", "Right"], rows)


def _conditions(samples: Samples[Gray]) -> str:
    rng = Random(0)
    trials = {
        name: trial(recognize, Samples([alter(image, rng) for image in samples.inputs], samples.texts))
        for name, alter in CONDITIONS.items()
    }
    for style in ROW_STYLES:
        said = []
        for start in range(0, len(samples.texts), ROW_LENGTH):
            pictures = [*samples.inputs[start : start + ROW_LENGTH], None]
            row = boxed_row(pictures, len(samples.inputs[0]), style, rng)
            said += [cell.candidates for cell in recognize_cells(row, len(pictures))[:-1]]
        trials[f"a row: {style}"] = Trial(said, samples.texts, 0)
    return _ranks(trials)


def _rejection(by_hand: Trial) -> str:
    rng = Random(-1)
    foreign = [ink for _ in range(FOREIGN_SAMPLES) if (ink := sources.foreign(rng)) is not None]
    answers = {
        "Letters, digits, kana, Han, scribbles and blots: new draws of the kinds trained on": list(
            map(recognize, foreign)
        ),
        "Handwritten Hangeul": by_hand.said,
    }
    rows = [
        [name, len(said), f"{100 * np.mean([not c for c in said]):.1f}"] for name, said in answers.items()
    ]
    return table(["Samples", "Count", "No candidate"], rows)


def _invariance(ink: Samples[Ink], by_pen: Trial) -> str:
    rng = Random(0)
    changes: dict[str, Callable[[Ink], Ink]] = {
        "Strokes shuffled and reversed": lambda strokes: [s[::-1] for s in rng.sample(strokes, len(strokes))],
        "A thousandth of the size": lambda strokes: [s / 1000 for s in strokes],
        "A third of the points": lambda strokes: [np.vstack([s[:-1:3], s[-1:]]) for s in strokes],
    }
    trials = {"As written": by_pen} | {
        name: trial(recognize_ink, Samples(list(map(change, ink.inputs)), ink.texts))
        for name, change in changes.items()
    }
    pictures = Samples([draw(strokes, 128, 3) for strokes in ink.inputs], ink.texts)
    return _ranks(trials | {"The picture alone, without the stroke methods": trial(recognize, pictures)})
