"""Long runs of text, rendered once, from which the lines of training pages are cut."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import groupby
from pathlib import Path
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from datasets import fonts, materials
from datasets.auto import prose
from datasets.line.wording import Wording
from docsort.types import Gray

Indices = NDArray[np.int64]

BAND = 32
"""The height of a run's text in pixels: that of a full syllable, or 0.93 em in other scripts."""
HEIGHT = 48

_LENGTH = 64 * BAND
_STYLES = {
    "Kore": 900, "Latn": 330, "Hant": 90, "Hans": 40, "Jpan": 60, "Cyrl": 50, "Grek": 15, "Arab": 50,
    "Hebr": 15, "Deva": 25, "Thai": 20, "Beng": 10, "Taml": 10, "Telu": 6, "Mymr": 6, "Khmr": 6, "Ethi": 6,
}  # fmt: skip
_HAND_STYLES = 190
_SQUARE = ("Kore", "Hant", "Hans", "Jpan")
_UNSHAPED = (*_SQUARE, "Latn", "Cyrl", "Grek", "Ethi")
_EVERYDAY = re.compile("myeongjo|batang|serif|gothic|dotum|sans|gulim|pretendard|liberation", re.IGNORECASE)
_MARKS = "○●□■※-·•①②③④⑤▶◇*"


class Content(IntEnum):
    PROSE = 0
    FIGURES = 1
    LETTERS = 2  # Each stands alone, for letter-spaced labels.
    STACKED = 3  # Turned anticlockwise one by one, so that turning the line back gives vertical writing.
    MARKS = 4


@dataclass(frozen=True, eq=False)
class Run:
    """`ink` is 255 on 0, with the text's band in its middle. A row of `spans` is a character's or word's columns."""

    ink: Gray
    spans: Indices

    @cached_property
    def starts(self) -> Indices:
        """The spans that a line may start with. A comma or a dash alone is no line."""
        rows = np.maximum.reduceat(self.ink, self.spans[:, 0], axis=1) > 0
        tall = np.flatnonzero(rows.sum(axis=0) > 0.4 * BAND)
        return tall if len(tall) else np.arange(len(self.spans))

    def cut(self, rng: Random, width: float) -> Gray:
        """Whole characters or words from anywhere in the run: as many as fit into `width`, and at least one."""
        lefts, rights = self.spans.T
        first = self.starts[rng.randrange(max(int((lefts[self.starts] <= rights[-1] - width).sum()), 1))]
        last = max(int(np.searchsorted(rights, lefts[first] + width)) - 1, first)
        return self.ink[:, lefts[first] : rights[last]]


@dataclass(frozen=True, eq=False)
class Style:
    """The runs of one typeface and spacing, indexed by `Content`. A `square` script can be set vertically."""

    runs: Sequence[Run]
    square: bool
    handwritten: bool


class _Setter:
    def __init__(self, rng: Random, path: Path, index: int, script: str, handwritten: bool) -> None:
        self.rng, self.handwritten, self.shaped = rng, handwritten, script not in _UNSHAPED
        engine = ImageFont.Layout.RAQM if self.shaped else ImageFont.Layout.BASIC
        self.font = ImageFont.truetype(path, BAND / 0.93, index, layout_engine=engine)
        self.baseline = HEIGHT / 2 + 0.36 * self.font.size
        if script in _SQUARE:
            probes = "한글을는정있국" if script == "Kore" else "中本年事"
            top, bottom = np.median([self.font.getbbox(c, anchor="ls")[1::2] for c in probes], axis=0)
            zoom = BAND / max(bottom - top, BAND / 2)
            self.font = self.font.font_variant(size=self.font.size * zoom)
            self.baseline = HEIGHT / 2 - zoom * (top + bottom) / 2
        self.tracking = BAND * rng.choices([rng.gauss(-0.02, 0.04), rng.uniform(0, 0.3)], [9, 1])[0]
        self.space = BAND * rng.choices([rng.uniform(0.2, 0.55), rng.uniform(0.55, 1.0)], [6, 1])[0]
        self.missing = self._stamp("\U0010fffd")

    def _stamp(self, text: str) -> Gray:
        image = Image.new("L", (round(self.font.getlength(text)) + BAND, HEIGHT))
        ImageDraw.Draw(image).text((BAND // 2, self.baseline), text, 255, self.font, anchor="ls")
        return np.asarray(image)

    def run(self, text: str, *, stacked: bool = False) -> Run:
        rng, ink = self.rng, np.zeros((HEIGHT, _LENGTH), np.uint8)
        pieces = ["".join(group) for _, group in groupby(text, str.isspace)] if self.shaped else text
        spans, pen = [], 0.0
        for piece in pieces:
            if piece.isspace():
                pen += self.space * (rng.uniform(0.5, 1.5) if self.handwritten else 1)
                continue
            stamp = self._stamp(piece)
            if not piece.isprintable() or np.array_equal(stamp, self.missing):
                continue
            advance = stamp.shape[1] - BAND
            if stacked and not piece.isascii():
                turn = cv2.getRotationMatrix2D((stamp.shape[1] / 2, HEIGHT / 2), 90, 1)
                turn[0, 2] += (BAND - advance) / 2
                stamp, advance = np.asarray(cv2.warpAffine(stamp, turn, (2 * BAND, HEIGHT))), BAND + 3
            if self.handwritten and not self.shaped:
                turn = cv2.getRotationMatrix2D((BAND, HEIGHT / 2), rng.gauss(0, 4), rng.gauss(1, 0.07))
                turn[1, 2] += rng.gauss(0, 1.2)
                stamp = np.asarray(cv2.warpAffine(stamp, turn, stamp.shape[::-1]))
            columns, left = np.flatnonzero(stamp.any(axis=0)), int(pen)
            if left + stamp.shape[1] > _LENGTH:
                break
            if len(columns):
                place = ink[:, left : left + stamp.shape[1]]
                np.maximum(place, stamp, out=place)
                spans.append((left + columns[0], left + columns[-1] + 1))
            pen += max(advance + self.tracking * (1 if advance > 0.7 * BAND else 0.4), 0)
        return Run(ink[:, : int(pen) + 2 * BAND].copy(), np.array(spans, np.int64).reshape(-1, 2))


def _style(rng: Random, setter: _Setter, script: str, text: str) -> Style | None:
    if script == "Latn" and rng.random() < 0.05:  # The machine-readable zone of an identity card.
        text = text.upper().replace(" ", "<" * rng.randint(1, 6))
    text = text.upper() if rng.random() < 0.15 else text
    runs = [setter.run(text)]
    if len(runs[0].spans) < 4:
        return None
    letters = " ".join([c for c in text if c.isalpha() and (script == "Latn" or not c.isascii())][:16])
    runs += [
        setter.run(" ".join(prose.number(rng) for _ in range(5))),
        setter.run(letters),
        setter.run(text[:40], stacked=True) if script in _SQUARE else runs[0],
        setter.run(" ".join(rng.choices(_MARKS, k=6))),
    ]
    return Style([run if len(run.spans) else runs[0] for run in runs], script in _SQUARE, setter.handwritten)


def _render(hand_fonts: Sequence[Path]) -> Iterator[Style | None]:
    rng = Random(0)
    wording = Wording(rng)
    for script, count in _STYLES.items():
        faces = fonts.faces(script)
        siblings = Counter(face.path.parent for face in faces)
        weights = [(3 if _EVERYDAY.search(f.family) else 1) / siblings[f.path.parent] ** 0.6 for f in faces]
        if script == "Latn":
            weights = [weight * (2 if f.handwritten else 1) for weight, f in zip(weights, faces, strict=True)]
        for face in rng.choices(faces, weights, k=count):
            text = wording.line(110) if script == "Kore" else prose.stretch(rng, script, 130)
            yield _style(rng, _Setter(rng, face.path, face.index, script, face.handwritten), script, text)
    for path in rng.choices(hand_fonts, k=_HAND_STYLES) if hand_fonts else ():
        yield _style(rng, _Setter(rng, path, 0, "Kore", True), "Kore", wording.line(150))


def styles(hand_fonts: Sequence[Path]) -> list[Style]:
    """Rendering takes a minute, so the runs are kept in the cache folder."""
    stored = materials.CACHE / f"layout-runs-{len(hand_fonts)}.npz"
    if not stored.exists():
        made = list(filter(None, _render(hand_fonts)))
        runs = [run for style in made for run in style.runs]
        np.savez(
            stored,
            ink=np.hstack([run.ink for run in runs]),
            spans=np.vstack([run.spans for run in runs]),
            ends=np.cumsum([(run.ink.shape[1], len(run.spans)) for run in runs], axis=0)[:-1],
            kinds=[(style.square, style.handwritten) for style in made],
        )
    with np.load(stored) as arrays:
        ink_ends, span_ends = arrays["ends"].T
        runs = list(map(Run, np.hsplit(arrays["ink"], ink_ends), np.vsplit(arrays["spans"], span_ends)))
        count, kinds = len(Content), arrays["kinds"].tolist()
    loaded = (Style(runs[i * count : (i + 1) * count], *kind) for i, kind in enumerate(kinds))
    # A face that lacks most of its text leaves little but punctuation.
    return [style for style in loaded if 2 * len(style.runs[0].starts) > len(style.runs[0].spans) > 8]
