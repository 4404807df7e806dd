"""Every engine for single syllables beside the others, on the same samples."""

from functools import partial
from pathlib import Path

import click
import cv2

from recognizer import engines
from recognizer.pen.ink import draw
from reports.measure.common import hardware, table, write
from reports.measure.syllable_samples import (
    FACES,
    Samples,
    Trial,
    every_syllable,
    handwritten,
    penned,
    printed,
    trial,
)

FONT_STEP, HANDWRITING_STEP, INK_STEP = 43, 10, 2


def main(data: Path | None) -> None:
    if data is None:
        raise click.UsageError("the engines report needs --data")
    cv2.setNumThreads(1)
    ink = penned(data, INK_STEP)
    sets = {face: printed(face, every_syllable(FONT_STEP)) for face in FACES}
    sets["handwriting"] = handwritten(data, HANDWRITING_STEP)
    sets["ink"] = Samples([draw(strokes, 128, 3) for strokes in ink.inputs], ink.texts)
    trials: dict[str, dict[str, Trial]] = {}
    for kind, samples in sets.items():
        for name in engines.IMAGE_ENGINES:
            read = partial(engines.recognize, engine=name)
            trials.setdefault(f"syllable --engine {name}", {})[kind] = trial(read, samples)
    for name in engines.INK_ENGINES:
        trials[f"ink --engine {name}"] = {"ink": trial(partial(engines.recognize_ink, engine=name), ink)}

    neural = trials["syllable --engine neural"]

    def row(name: str, runs: dict[str, Trial]) -> list[str]:
        cells = [f"{runs[kind].percent()} / {runs[kind].percent(5)}" if kind in runs else "" for kind in sets]
        ratios = [run.seconds / neural[kind].seconds for kind, run in runs.items()]
        seconds = sum(run.seconds for run in runs.values())
        ratio = seconds / sum(neural[kind].seconds for kind in runs)
        return [
            f"`{name}`",
            *cells,
            f"{1000 * seconds / len(runs):.1f}",
            f"{ratio:.1f}",
            f"{max(ratios):.1f}",
        ]

    header = ["Engine", *(f"{kind} ({len(samples.texts)})" for kind, samples in sets.items())]
    header += ["CPU ms a sample", "Times the neural", "On its worst set"]
    write(
        "engines",
        f"""
# The syllable engines side by side

Every [engine for single Korean syllables](../docs/syllables.md#choose-an-engine) reads the same samples here. Each
cell gives two figures: the per cent of samples whose first candidate is right, and the per cent with the truth
among the first five. The number of samples is in brackets.

{table(header, [row(name, runs) for name, runs in trials.items()])}

Dotum, gulim and batang are three Baekmuk typefaces that nothing is trained on. We take every {FONT_STEP}rd syllable
of each; dotum has only the common syllables. "Handwriting" is every {HANDWRITING_STEP}th scanned syllable of
[the evaluation set](README.md#the-evaluation-set), and "ink" is every {INK_STEP}nd of its pen samples. The `syllable`
engines get the pen samples drawn as pictures. Each engine's own report has more samples.

The CPU time is that of the engine alone, on one thread, without start-up or decoding. The last two columns
divide it by the `neural` engine's time in the same run: first over all the samples, and then on the kind of
sample where that ratio is highest.

Made by `python -m reports engines --data DIR` on {hardware()}.
""",
    )
