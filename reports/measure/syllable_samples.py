"""The samples that the reports on single syllables share."""

import json
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from recognizer.hangeul import jamo
from recognizer.pen.ink import as_ink
from recognizer.types import Candidate, Gray, Ink

Input = TypeVar("Input")

BAEKMUK = Path("/usr/share/fonts/truetype/baekmuk")
FACES = ("dotum", "gulim", "batang")


@dataclass(frozen=True)
class Samples(Generic[Input]):
    inputs: Sequence[Input]
    texts: Sequence[str]


@dataclass(frozen=True)
class Trial:
    """What an engine said of each sample, and the mean CPU seconds that it took."""

    said: Sequence[Sequence[Candidate]]
    texts: Sequence[str]
    seconds: float

    def hits(self, top: int = 1) -> list[bool]:
        return [
            text in [c.text for c in said[:top]] for said, text in zip(self.said, self.texts, strict=True)
        ]

    def percent(self, top: int = 1) -> str:
        return f"{100 * np.mean(self.hits(top)):.1f}"


def trial(read: Callable[[Input], Sequence[Candidate]], samples: Samples[Input]) -> Trial:
    read(samples.inputs[0])  # Loading is not timed.
    start = time.process_time()
    said = [read(sample) for sample in samples.inputs]
    return Trial(said, samples.texts, (time.process_time() - start) / len(said))


def printed(face: str, texts: Sequence[str]) -> Samples[Gray]:
    """As `score.py fonts` draws them; what the face lacks is left out."""
    font, images = ImageFont.truetype(BAEKMUK / f"{face}.ttf", 160), {}
    for text in texts:
        image = Image.new("L", (200, 200), 255)
        ImageDraw.Draw(image).text((100, 100), text, font=font, fill=0, anchor="mm")
        if image.getextrema()[0] == 0:
            images[text] = np.asarray(image)
    return Samples(list(images.values()), list(images))


def every_syllable(step: int) -> list[str]:
    return [chr(jamo.FIRST_SYLLABLE + index) for index in range(0, jamo.SYLLABLE_COUNT, step)]


def handwritten(data: Path, step: int = 1, part: str = "test") -> Samples[Gray]:
    with np.load(data / f"hangeul/handwriting-{part}.npz") as file:
        return Samples(list(file["images"][::step]), file["labels"][::step].tolist())


def penned(data: Path, step: int = 1) -> Samples[Ink]:
    lines = (data / "hangeul/ink-test.jsonl").read_text("utf8").splitlines()[::step]
    records = list(map(json.loads, lines))
    return Samples([as_ink(record["strokes"]) for record in records], [record["label"] for record in records])
