"""Runs the networks. Strips are packed side by side, so that a page takes few calls."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from recognizer.line.strips import CELL, GAP, HEIGHT, STRIDE, TEXT_HEIGHT, Floats
from recognizer.runtime import run_in_batches, session, softmax

Numbers = NDArray[np.int64]

MODEL = Path(__file__).with_name("model")
VERSION = 4
SYLLABLE_KIND, UNKNOWN_KIND, HAN_KIND = range(3)
UNKNOWN_CLASS, WORD_END_CLASS = range(2)

_GLYPHS, _HANJA = MODEL / "glyphs.onnx", MODEL / "hanja.onnx"
_PACK_WIDTH = 6000  # Pixels. Wider packs are no faster.
_VIEWS = ((2, 1.1), (2, 0.92))  # Besides the strip as it is: pixels to the right, and how much taller.
_GLYPH_BATCH = 64
_END_PADDING = 3  # Empty places after a line's characters, as most lines had in training.


class LineNetworks(NamedTuple):
    """The folder of a locator and its classifier, and which marks go from the one to the other."""

    folder: Path
    min_mark: float
    max_overlap: float  # Of the narrower of two characters.


KOREAN = LineNetworks(MODEL, 0.3, 0.55)


@dataclass(frozen=True)
class Alphabet:
    """What the classifier's and the Hanja network's outputs stand for.

    The classes of the `rare_hanja` follow the `glyph_classes`.
    """

    kinds: str
    glyph_classes: str
    rare_hanja: str


class Marks(NamedTuple):
    """The characters that were located in some strips: an entry for each, strip by strip, left to right."""

    strips: Numbers
    centres: Floats
    widths: Floats
    strengths: Floats
    logits: Floats


@cache
def alphabet() -> Alphabet:
    path = MODEL / "alphabet.json"
    stored = json.loads(path.read_text(encoding="utf8"))
    if stored["version"] != VERSION:
        raise ValueError(f"{path} is not of version {VERSION}; install docsort again")
    return Alphabet(stored["kinds"], stored["glyph_classes"], stored["rare_hanja"])


def locate_and_classify(networks: LineNetworks, inks: Sequence[Floats], *, careful: bool) -> Marks | None:
    """None when no strip holds a character. A `careful` run averages several views, at as many times the cost."""
    packs = [found for members in _packs(inks) if (found := _run_pack(networks, inks, members, careful))]
    return Marks(*map(np.concatenate, zip(*packs, strict=True))) if packs else None


def _packs(inks: Sequence[Floats]) -> Iterator[list[int]]:
    """Strips of like length go together, since the classifier pads each to the longest."""
    members: list[int] = []
    width = 0
    for index in sorted(range(len(inks)), key=lambda i: inks[i].shape[1]):
        if members and width + inks[index].shape[1] > _PACK_WIDTH:
            yield members
            members, width = [], 0
        members.append(index)
        width += inks[index].shape[1] + GAP
    if members:
        yield members


def _run_pack(
    networks: LineNetworks, inks: Sequence[Floats], members: list[int], careful: bool
) -> tuple[Numbers, Floats, Floats, Floats, Floats] | None:
    locator, classifier = (session(networks.folder / f"{name}.onnx") for name in ("locator", "classifier"))
    lengths = np.array([inks[index].shape[1] for index in members])
    slots = -(-lengths // STRIDE) * STRIDE + GAP
    starts = np.cumsum(slots) - slots
    packed = np.zeros((1, 1, HEIGHT, slots.sum()), np.float32)
    for index, start in zip(members, starts.tolist(), strict=True):
        packed[0, 0, :, start : start + inks[index].shape[1]] = inks[index]
    views = [(packed, 0), *(_view(packed, *view) for view in _VIEWS if careful)]
    located: list[tuple[list[Floats], int]] = [
        (locator.run(None, {"ink": ink}), shift) for ink, shift in views
    ]
    marks = _mean([np.roll(cells[0], -shift // CELL, axis=0) for (_, cells), shift in located])

    centres, widths, strengths = _without_clashes(*peaks(marks, networks.min_mark), networks.max_overlap)
    rows = np.searchsorted(starts, centres, "right") - 1
    inside = centres < (starts + lengths)[rows]
    centres, widths, strengths, rows = centres[inside], widths[inside], strengths[inside], rows[inside]
    if not len(rows):
        return None
    places = np.arange(len(rows)) - np.searchsorted(rows, rows)
    table = np.zeros((len(members), places.max() + 1 + _END_PADDING), np.float32)
    table[rows, places] = centres
    feeds = (
        {"features": features, "centres": table + shift * np.sign(table)} for (features, _), shift in located
    )
    logits = _mean([classifier.run(None, feed)[0] for feed in feeds])
    return np.array(members)[rows], (centres - starts[rows]).astype(np.float32), widths, strengths, logits


def _mean(views: Sequence[Floats]) -> Floats:
    return views[0] if len(views) == 1 else np.mean(views, axis=0)


def _view(packed: Floats, shift: int, zoom: float) -> tuple[Floats, int]:
    """The pack moved right and made taller about its middle; and the shift again."""
    rows = np.array([[1, 0, 0], [0, zoom, (1 - zoom) * (HEIGHT - 1) / 2]])
    moved = cv2.warpAffine(packed[0, 0], rows, (packed.shape[3], HEIGHT), borderMode=cv2.BORDER_REPLICATE)
    return np.roll(np.asarray(moved, np.float32), shift, axis=1)[None, None], shift


def peaks(marks: Floats, min_mark: float) -> tuple[Floats, Floats, Floats]:
    """The centre, width and strength of each mark in a row of the locator's cells."""
    heat = np.zeros(len(marks) + 2, np.float32)
    heat[1:-1] = 0.5 + 0.5 * np.tanh(marks[:, 0] / 2)
    before, here, after = heat[:-2], heat[1:-1], heat[2:]
    cells = np.flatnonzero((here > min_mark) & (here > before) & (here >= after))
    before, here, after = before[cells], here[cells], after[cells]
    centres = (cells + 0.5 + 0.49 * (after - before) / (2 * here - before - after)) * CELL
    return centres.astype(np.float32), np.exp(marks[cells, 1]) * TEXT_HEIGHT, here


def _without_clashes(
    centres: Floats, widths: Floats, here: Floats, max_overlap: float
) -> tuple[Floats, Floats, Floats]:
    """Of two marks on one character the stronger stays."""
    while True:
        overlaps = (widths[1:] + widths[:-1]) / 2 - (centres[1:] - centres[:-1])
        clashes = np.flatnonzero(overlaps > max_overlap * np.minimum(widths[1:], widths[:-1]) + 1)
        if not len(clashes):
            return centres.astype(np.float32), widths, here
        kept = np.ones(len(here), np.bool_)
        kept[clashes + (here[clashes + 1] <= here[clashes])] = False
        centres, widths, here = centres[kept], widths[kept], here[kept]


def classify_glyphs(crops: Floats) -> tuple[Floats, Floats]:
    """For each crop: the probability that it is a Hanja or kana, and the jamo's logits."""
    (logits,) = run_in_batches(_GLYPHS, "crops", crops[:, None], _GLYPH_BATCH)
    return softmax(logits[:, :2])[:, 1], logits[:, 2:]


def name_hanja(crops: Floats) -> tuple[Numbers, Floats]:
    """The likeliest glyph classes of each Hanja or kana, and their probabilities."""
    classes, probabilities = run_in_batches(_HANJA, "crops", crops[:, None], _GLYPH_BATCH)
    return classes, probabilities
