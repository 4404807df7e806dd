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
from datasets.syllable.conditions import CONDITIONS, ROW_STYLES, boxed_row, small_scan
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
HAND_FONT_STEP = 4
SMALL_SIDES = (30, 25, 20)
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
    by_fast_hand = trial(recognize, handwritten(data, part="cursive"))
    write(
        "syllables",
        f"""
# Single syllables

This report measures the default engines of [`docsort syllable` and `docsort ink`](../docs/syllables.md), and
[engines.md](engines.md) compares the others. "First" is the per cent of samples whose first candidate is right,
and "First five" counts any of the first five. The report is made by `python -m reports syllables --data DIR`, on
{hardware()}.

## Accuracy

The samples are from [the evaluation set](README.md#the-evaluation-set), and the networks were trained on none of
them. Baekmuk dotum, gulim and batang are three typefaces. The students' handwriting is from other sheets of a
collection that is also used for training, so a writer may be in both. The fast hand is one writer who is in no
training set, and who wrote mostly rare syllables (those outside the 2,350 of the standard KS X 1001).

{_headline(data, len(by_fast_hand.texts))}

The fast hand leans far forward. Its errors led to reading doubtful syllables at several slants, and to stronger
distortions in training. The slants were chosen by their results on these sets, where one sample of the fast hand
is worth 0.25 points, so another fast hand may gain less. None of its letter forms were copied into training.

No reader can reach 100 on gulim or batang, because some of their glyphs show another syllable. In gulim's 꺠 to
꺻 and batang's 쪠 to 쪻, the vowel has one short stroke where it should have two. Batang also has single slips,
such as 옆 for 옄.

{_misdrawn()}

## Writers that training never saw

Each of these typefaces was made from one person's handwriting, and was kept out of training. The samples are
every {HAND_FONT_STEP}th syllable of each. They also helped to calibrate the scores and to choose the slants.

{_new_writers(data)}

## Syllables that training never saw

One syllable in 37 is kept out of the real handwriting that the networks learn from, and the rare ones among
those are kept out of all training. The font families Gamja Flower and Gowun Batang are kept out too. "Invented
hands" are drawn by a program, and "lone jamo" are single letters. The first three rows also helped to calibrate
the scores.

{_unseen(by_hand, by_pen)}

## Calibration

The samples are grouped by the first candidate's score. If scores are true probabilities, each group's mean
score equals the per cent that is right.

{_calibration({"students": by_hand, "one fast hand": by_fast_hand, "pen strokes": by_pen})}

## Size, polarity, noise and boxes

Every {CONDITION_STEP}th sample of the students' handwriting is altered as each row says. A small scan is blurred by 0.7
of a pixel and saved as a JPEG of grey paper. In the last four rows, {ROW_LENGTH} samples and an empty box make one
form field for `--cells`.

{_conditions(handwritten(data, CONDITION_STEP))}

## What is not Hangeul

A picture that holds no Korean should get no candidate, and one that does should get some.

{_rejection(by_hand)}

## Pen strokes, altered

The order, direction, scale and sampling rate of the strokes should change little or nothing.

{_invariance(ink, by_pen)}

## Speed

{speed_section(hands.inputs)}
""",
    )


def _headline(data: Path, fast_samples: int) -> str:
    fonts, hands = score(data, "fonts", "--", "--jobs", "1"), score(data, "handwriting", "--", "--jobs", "1")
    rows = [[f"Baekmuk {face}", fonts[f"{face}_n"], fonts[face], ""] for face in FACES]
    written = {
        "Students' handwriting": hands,
        "One fast hand": score(data, "cursive", "--", "--jobs", "1") | {"samples": fast_samples},
        "Pen strokes": score(data, "ink"),
    }
    for name, figures in written.items():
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


def _new_writers(data: Path) -> str:
    trials = {}
    for file in checks.split_hand_fonts(data / "hangeul/hand-fonts")[1]:
        drawn = sources.hand_font(file)[::HAND_FONT_STEP]
        trials[file.stem] = trial(recognize, Samples([s.ink for s in drawn], [s.text for s in drawn]))
    return _ranks(trials)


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
    for side in SMALL_SIDES:
        scans = [small_scan(image, side, rng) for image in samples.inputs]
        trials[f"a small scan: {side} pixels"] = trial(recognize, Samples(scans, samples.texts))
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
        "Other scripts, digits, scribbles and dirt (new samples of the kinds trained on)": list(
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
