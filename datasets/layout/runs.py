"""Long runs of text, rendered once, from which the lines of training pages are cut."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from random import Random

import numpy as np
from numpy.typing import NDArray

from datasets import materials
from datasets.auto import prose
from datasets.line.wording import Wording
from datasets.render import glyphs
from datasets.render.faces import Face, face_urn, faces, faces_in
from datasets.render.glyphs import EAST_ASIAN
from datasets.render.scanner import Risk, Scanner
from docsort.types import Gray

Indices = NDArray[np.int64]

BAND = 32
"""The height of a run's text in pixels: that of a full syllable, or 0.93 em in other scripts."""
HEIGHT = 48

_EM = round(BAND / glyphs.SQUARE_HEIGHT)
_BASELINE = round(HEIGHT / 2 + glyphs.SQUARE_MIDDLE * _EM)
_LENGTH = 64 * BAND
_STYLES = {
    "Kore": 900, "Latn": 330, "Hant": 90, "Hans": 40, "Jpan": 110, "Cyrl": 50, "Grek": 15, "Arab": 50,
    "Hebr": 35, "Deva": 25, "Thai": 20, "Beng": 10, "Taml": 10, "Telu": 6, "Mymr": 6, "Khmr": 6, "Ethi": 6,
}  # fmt: skip
_HAND_STYLES = {"Latn": 110, "Cyrl": 45, "Grek": 15, "Hebr": 12, "Arab": 6, "Deva": 5, "Thai": 5}
_TYPED_STYLES = {"Latn": 130, "Cyrl": 25}
_KOREAN_HAND_STYLES = 190
_TYPEWRITER = re.compile("mono|cour|typewriter|elite", re.IGNORECASE)
_TYPING = Scanner.only(ribbon=Risk(0.5, 0.55, 1.35), spread=Risk(0.3, 1.2, 2.2), fading=Risk(0.7, 0.1, 0.3))
_VOWEL_MARKS = {"Hebr": range(0x5B0, 0x5BD), "Arab": range(0x64B, 0x653)}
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
        if (
            last - first > 5 and rng.random() < 0.3
        ):  # Lines often end in a stop or a comma, which is easily missed.
            last = max(set(range(last - 3, last + 1)).difference(self.starts.tolist()), default=last)
        return self.ink[:, lefts[first] : rights[last]]


@dataclass(frozen=True, eq=False)
class Style:
    """The runs of one typeface and spacing, indexed by `Content`. A `square` script can be set vertically."""

    runs: Sequence[Run]
    square: bool
    handwritten: bool
    typed: bool


class _Setter:
    def __init__(self, rng: Random, face: Face, script: str, typed: bool = False) -> None:
        self.rng, self.face, self.script, self.typed = rng, face, script, typed
        self.tracking = BAND * rng.choices([rng.gauss(-0.02, 0.04), rng.uniform(0, 0.3)], [9, 1])[0]
        self.space = BAND * rng.choices([rng.uniform(0.2, 0.55), rng.uniform(0.55, 1.0)], [6, 1])[0]
        if typed:
            self.tracking = BAND * rng.uniform(0, 0.2)
            self.space = glyphs.space_width(face, _EM) + self.tracking / 2

    def run(self, text: str, *, stacked: bool = False) -> Run:
        rng, face, shaped = self.rng, self.face, self.script not in glyphs.UNSHAPED
        galley, spans = glyphs.Galley(HEIGHT, _LENGTH, _BASELINE, _EM, self.tracking), []
        for piece in glyphs.pieces(text, self.script):
            if piece.isspace():
                galley.pen += self.space * (rng.uniform(0.5, 1.5) if face.handwritten else 1)
            elif glyph := glyphs.draw(face, piece, _EM, shaped=shaped, fitted=self.script in EAST_ASIAN):
                glyph = glyph.laid_down(piece, _EM) if stacked and not piece.isascii() else glyph
                glyph = glyph.unsteady(rng, _EM) if face.handwritten and not shaped else glyph
                if not galley.fits(glyph):
                    break
                left = galley.put(glyph).start + glyph.left
                spans.append((max(left, 0), left + glyph.ink.shape[1]))
        inked = [(left, right) for left, right in spans if left < right <= galley.pen + _EM / 4]
        ink = galley.ink()
        if self.typed:
            ink = np.asarray(255 * _TYPING.printed(ink / np.float32(255), rng), np.uint8)
        return Run(ink, np.array(inked, np.int64).reshape(-1, 2))


def _style(rng: Random, setter: _Setter, script: str, text: str) -> Style | None:
    if script == "Latn" and rng.random() < 0.05:  # The machine-readable zone of an identity card.
        text = text.upper().replace(" ", "<" * rng.randint(1, 6))
    text = text.upper() if rng.random() < 0.15 else text
    if setter.typed:  # Two spaces after a stop, and now and then elsewhere.
        text = " ".join(
            word + " " * (rng.random() < (0.7 if word[-1] in ".,:" else 0.07)) for word in text.split()
        )
    if script in _VOWEL_MARKS and rng.random() < 0.45:
        text = "".join(c + chr(rng.choice(_VOWEL_MARKS[script])) * c.isalpha() for c in text)
    runs = [setter.run(text)]
    if len(runs[0].spans) < 4:
        return None
    letters = " ".join([c for c in text if c.isalpha() and (script == "Latn" or not c.isascii())][:16])
    runs += [
        setter.run(" ".join(prose.number(rng) for _ in range(5))),
        setter.run(letters),
        setter.run(text[:40], stacked=True) if script in EAST_ASIAN else runs[0],
        setter.run(" ".join(rng.choices(_MARKS, k=6))),
    ]
    return Style(
        [run if len(run.spans) else runs[0] for run in runs],
        script in EAST_ASIAN,
        setter.face.handwritten,
        setter.typed,
    )


def _render(hand_fonts: Sequence[Path]) -> Iterator[Style | None]:
    rng = Random(0)
    wording = Wording(rng)
    kinds: list[tuple[dict[str, int], Callable[[str], list[Face]]]] = [
        (_STYLES, faces),
        (_HAND_STYLES, lambda script: faces(script, "hand_fonts")),
        (
            _TYPED_STYLES,
            lambda s: [f for f in faces(s, "fonts", "language_fonts") if _TYPEWRITER.search(f.family)],
        ),
    ]
    for counts, faces_of in kinds:
        for script, count in counts.items():
            urn = face_urn(faces_of(script), _commonness)
            for face in (urn.draw(rng) for _ in range(count)):
                text = wording.line(110) if script == "Kore" else prose.stretch(rng, script, 130)
                yield _style(rng, _Setter(rng, face, script, counts is _TYPED_STYLES), script, text)
    for face in (
        rng.choices(faces_in(hand_fonts, handwritten=True), k=_KOREAN_HAND_STYLES) if hand_fonts else ()
    ):
        yield _style(rng, _Setter(rng, face, "Kore"), "Kore", wording.line(150))


def _commonness(face: Face) -> float:
    return 3 if _EVERYDAY.search(face.family) else 1.5 if face.handwritten else 1


def styles(hand_fonts: Sequence[Path]) -> list[Style]:
    """Rendering takes a minute, so the runs are kept in the cache folder."""
    stored = materials.CACHE / f"detector-runs-{len(hand_fonts)}.npz"
    if not stored.exists():
        made = list(filter(None, _render(hand_fonts)))
        runs = [run for style in made for run in style.runs]
        np.savez(
            stored,
            ink=np.hstack([run.ink for run in runs]),
            spans=np.vstack([run.spans for run in runs]),
            ends=np.cumsum([(run.ink.shape[1], len(run.spans)) for run in runs], axis=0)[:-1],
            kinds=[(style.square, style.handwritten, style.typed) for style in made],
        )
    with np.load(stored) as arrays:
        ink_ends, span_ends = arrays["ends"].T
        runs = list(map(Run, np.hsplit(arrays["ink"], ink_ends), np.vsplit(arrays["spans"], span_ends)))
        count, kinds = len(Content), arrays["kinds"].tolist()
    loaded = (Style(runs[i * count : (i + 1) * count], *kind) for i, kind in enumerate(kinds))
    # A face that lacks most of its text leaves little but punctuation.
    return [style for style in loaded if 2 * len(style.runs[0].starts) > len(style.runs[0].spans) > 8]
