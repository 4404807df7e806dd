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

ROUNDS = 7
TESSERACT_STEP = 40
USUAL = "Tesseract, one call an image"


def speed_section(images: Sequence[Gray]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{index:05}.png") for index in range(len(images))]
        for image, file in zip(images, files, strict=True):
            Image.fromarray(image).save(file)
        rounds = [_round(files, files[start::TESSERACT_STEP]) for start in range(ROUNDS)]
    rows = []
    for name in rounds[0]:
        ratios = [seconds[USUAL] / seconds[name] for seconds in rounds]
        milliseconds = 1000 * median(seconds[name] for seconds in rounds)
        rows.append([name, f"{milliseconds:.2f}", *(f"{pick(ratios):.1f}" for pick in (median, min, max))])
    return f"""\
CPU time on the handwritten samples as PNG files, start-up included: medians of {ROUNDS} rounds, in each of which
every program runs once. Tesseract has `-l kor --psm 10` and one thread. Its usual call takes one image, and most of
that call goes on loading its model, so the ratio to one call for a list is much smaller. The usual call is timed
on every {TESSERACT_STEP}th image, and the others on all {len(files)}.

{table(["Program", "CPU ms an image", "Speed against the usual call", "Least", "Most"], rows)}"""


def _round(files: Sequence[Path], some: Sequence[Path]) -> dict[str, float]:
    """Each program's CPU seconds an image."""
    options = ["-", "-l", "kor", "--psm", "10"]
    ours = [sys.executable, "-m", "docsort", "syllable", str(files[0].parent), "--jobs", "1"]
    listing = "".join(f"{file}\n" for file in files)
    return {
        "`docsort syllable --jobs 1`": _cpu(ours) / len(files),
        USUAL: sum(_cpu(["tesseract", str(file), *options]) for file in some) / len(some),
        "Tesseract, one call for a list": _cpu(["tesseract", "-", *options], listing) / len(files),
    }


def _cpu(command: Sequence[str], stdin: str = "") -> float:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    before = children_cpu()
    subprocess.run(command, input=stdin.encode(), capture_output=True, check=True, env=environment)
    return children_cpu() - before
