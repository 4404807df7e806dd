"""The speed of `docsort syllable` beside Tesseract's, for the report on syllables."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median

from PIL import Image

from recognizer.types import Gray
from reports.measure.common import children_cpu, table

ROUNDS = 3
TESSERACT_STEP = 80
OURS = "`docsort syllable --jobs 1`"
LISTED, EACH = "Tesseract, one process for all images", "Tesseract, one call an image"


def speed_section(images: Sequence[Gray]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index:05}.png") for index in range(len(images))]
        for image, file in zip(images, files, strict=True):
            Image.fromarray(image).save(file)
        rounds = [_round(files, files[start::TESSERACT_STEP]) for start in range(ROUNDS)]
    milliseconds = {name: 1000 * median(seconds[name] for seconds in rounds) for name in rounds[0]}
    ratios = {name: [seconds[name] / seconds[OURS] for seconds in rounds] for name in rounds[0]}
    rows = [
        [name, f"{milliseconds[name]:.2f}", *(f"{pick(ratios[name]):.1f}" for pick in (median, min, max))]
        for name in ratios
    ]
    return f"""\
`docsort syllable` is **{median(ratios[LISTED]):.1f} times** as fast as Tesseract at its fastest,
which is one process that loads its model once. It is {median(ratios[EACH]):.0f} times as fast as
starting Tesseract for each image, where most of the time goes on loading the model.

{table(["Program", "CPU ms an image", "Times docsort's", "Lowest", "Highest"], rows)}

The images are the students' {len(files):,} handwritten syllables as PNG files. The times include start-up, and are
medians of {ROUNDS} rounds, in each of which every program runs once. The last two columns give the range of the
ratio over the rounds. Tesseract has `-l kor --psm 10` and one thread. One call an image is timed on every
{TESSERACT_STEP}th image only. Harder writing takes docsort longer, since it reads doubtful syllables again."""


def _round(files: Sequence[Path], some: Sequence[Path]) -> dict[str, float]:
    """Each program's CPU seconds an image."""
    options = ["-", "-l", "kor", "--psm", "10"]
    ours = [sys.executable, "-m", "docsort", "syllable", str(files[0].parent), "--jobs", "1"]
    listing = "".join(f"{file}\n" for file in files)
    return {
        OURS: _cpu(ours) / len(files),
        LISTED: _cpu(["tesseract", "-", *options], listing) / len(files),
        EACH: sum(_cpu(["tesseract", str(file), *options]) for file in some) / len(some),
    }


def _cpu(command: Sequence[str], stdin: str = "") -> float:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    before = children_cpu()
    subprocess.run(command, input=stdin.encode(), capture_output=True, check=True, env=environment)
    return children_cpu() - before
