"""An endless supply of training windows: lines as a scanner and the line finder would hand them over."""

import math
import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from datasets.auto import clutter, typeset
from datasets.auto.typecase import HELD_OUT, Typecase
from datasets.auto.typeset import NUMBERS, SetLine
from datasets.render.faces import Urn
from datasets.render.scanner import NEVER, Risk, Scanner
from datasets.render.strips import cut_window, scan_strip
from docsort.auto.glyphs import FRAME_WIDTH, STRIP_HEIGHT, TEXT_HEIGHT, TURNS, Glyph
from docsort.layout.cutting import whiten
from docsort.layout.raster import resize
from docsort.types import Gray

WIDTH = 128
_CLUTTER = "Zxxx"
_SHARES = dict.fromkeys(HELD_OUT, 1.5) | {
    "Latn": 18, "Cyrl": 11, "Grek": 6, "Hans": 9.5, "Hant": 10.5, "Jpan": 9.5, "Kore": 9, "Arab": 5, "Hebr": 4,
    "Deva": 3.2, "Thai": 2.6, "Beng": 2.6, "Taml": 2, "Knda": 2.2, NUMBERS: 6.5, _CLUTTER: 9,
    # These teach `Glyph.UNKNOWN`. Those most like a script that has a class get the most.
    "Syrc": 1.7, "Copt": 0.9, "Mong": 0.25, "Java": 0.25, "Thaa": 0.2, "Cher": 0.2, "Cans": 0.15, "Tfng": 0.15,
}  # fmt: skip
_RARE = "Nkoo Bali Lana Olck Mtei Yiii Vaii Glag Runr Samr Adlm Limb Avst Cham"
_SHARES |= dict.fromkeys(_RARE.split(), 0.06)
_SCRIPTS = Urn(_SHARES, _SHARES.values())
_HAND_SHARES = {
    "Latn": 0.36, "Cyrl": 0.52, "Grek": 0.5, "Hebr": 0.5, "Hans": 0.18, "Hant": 0.22, "Jpan": 0.22, "Kore": 0.24,
    NUMBERS: 0.25,
}  # fmt: skip
_HAND_SHARE = 0.4  # Of the other scripts.
_VERTICAL_SHARES = {
    "Hans": 0.12,
    "Hant": 0.2,
    "Jpan": 0.28,
    "Kore": 0.1,
    NUMBERS: 0.08,
}  # Twice this by hand.
_DOTTED_SHARES = {
    "Latn": 0.08,
    "Cyrl": 0.03,
    "Hans": 0.06,
    "Hant": 0.04,
    "Jpan": 0.04,
    "Kore": 0.06,
    NUMBERS: 0.06,
}
_UPSIDE_DOWN_SHARE = 0.22  # Low, because an upside-down page is turned and looked at again.
_CURSIVE = {Glyph.LATIN, Glyph.CYRILLIC, Glyph.GREEK}
_MISTAKE_SHARE = 0.3  # Of the clutter.
_FRACTION_SHARE = 0.3  # Of the numbers.
_POOL = 3000
_WINDOWS_A_LINE = 6
_ZOOM = 1.25  # Windows are composed this much larger than the network sees them.
_PRINT = Scanner(photocopy=Risk(0.13, 0.8, 1.7))
_DENSE_PRINT = Scanner(photocopy=Risk(0.04, 0.6, 0.9))
_HAND = Scanner(
    bolder=Risk(0.05, 0.4, 0.9), spread=Risk(0.04, 1.2, 2), photocopy=Risk(0.03, 0.7, 1.1), tremor=Risk(0.3, 0.3, 1),
    show_through=Risk(0.12, 0.08, 0.3), blur=Risk(0.25, 0.3, 0.9), bilevel=Risk(0.12, 0.25, 0.5), outline=NEVER,
)  # fmt: skip
_SHARP_SHARE = 0.7  # Of the handwriting, which is larger than print and so loses less in a scan.


class Batch(NamedTuple):
    """Windows (n, 32, 128), `SetLine.labels` for each of their 16 frames, and whether each is handwritten."""

    windows: Gray
    labels: NDArray[np.int64]
    handwritten: NDArray[np.bool_]


def text_line(
    rng: random.Random, case: Typecase, script: str, by_hand: bool, vertical: bool = False
) -> SetLine:
    set_line = typeset.write_line if by_hand else typeset.print_line
    while (line := set_line(rng, case, script, vertical)) is None:
        pass
    return line


def _clutter_line(rng: random.Random, case: Typecase) -> SetLine:
    """Not text, or what a line finder's mistakes make of it: merged lines, or a cut across them."""
    if rng.random() > _MISTAKE_SHARE:
        return SetLine.all_of(Glyph.CLUTTER, clutter.sheet(rng), rng.randint(10, 36))
    script = rng.choice(["Latn", "Latn", "Cyrl", "Hebr", "Arab", "Deva", NUMBERS, NUMBERS])
    line = text_line(rng, case, script, by_hand=rng.random() < 0.25)
    block = clutter.paragraph(rng, line.ink[max(line.top - 1, 0) : line.bottom + 1])
    crosswise = rng.random() < 0.6
    half = (line.bottom - line.top) * (rng.uniform(0.4, 1.5) if crosswise else rng.uniform(1.2, 2))
    ink = resize(np.ascontiguousarray(np.rot90(block, crosswise)), 0.6)
    return SetLine.all_of(Glyph.CLUTTER, ink, int(0.6 * half) + 1)


def _fresh_line(rng: random.Random, case: Typecase) -> SetLine:
    script = _SCRIPTS.draw(rng)
    if script == _CLUTTER:
        return _clutter_line(rng, case)
    by_hand = rng.random() < _HAND_SHARES.get(script, _HAND_SHARE)
    vertical = rng.random() < _VERTICAL_SHARES.get(script, 0) * (1 + by_hand)
    line = text_line(rng, case, script, by_hand, vertical)
    if script == NUMBERS and not vertical and rng.random() < _FRACTION_SHARE:
        return typeset.with_fractions(rng, line)
    is_dotted = not by_hand and rng.random() < _DOTTED_SHARES.get(script, 0.01)
    return typeset.dotted(rng, line) if is_dotted else line


def _frame(rng: random.Random, line: SetLine) -> tuple[Gray, NDArray[np.intp]]:
    """A window on the line, placed as loosely as a line finder would, and the column under each frame."""
    size = (int(WIDTH * _ZOOM), int(STRIP_HEIGHT * _ZOOM))
    height, hand = line.bottom - line.top, line.handwritten
    # The line finder frames cursive by its small letters, which are broad and lean forwards.
    cursive = hand and not _CURSIVE.isdisjoint(line.labels[::8, 0].tolist()) and not line.labels[:, 2].any()
    looseness = math.exp(rng.gauss(-0.2 if cursive else -0.06, 0.15) if hand else rng.gauss(0.02, 0.08))
    if rng.random() < (0.07 if hand else 0.13):
        looseness = rng.uniform(1.1, 1.7)
    step_y = height * looseness / (TEXT_HEIGHT * _ZOOM)
    step_x = step_y * math.exp(rng.gauss(-0.1 * hand, 0.19 if hand or rng.random() < 0.2 else 0.07))
    span = step_x * size[0]
    slack = line.ink.shape[1] - span
    x = span / 2 + rng.uniform(min(slack, 0) - 0.1 * span, max(slack, 0) + 0.1 * span)
    drift = rng.gauss(0, 0.07 if hand else 0.04) + rng.uniform(-0.4, 0.4) * max(looseness - 1, 0)
    y = (line.top + line.bottom) / 2 + height * drift
    slant = rng.gauss(0.05 * hand, 0.2 if hand or rng.random() < 0.2 else 0.03)
    if cursive and rng.random() < 0.65:
        slant += rng.uniform(0.1, 0.8)
    slope = rng.gauss(0, 0.04 if hand or rng.random() < 0.15 else 0.01)
    linear = np.array([[step_x, slant * step_y], [slope * step_x, step_y]])
    leading = (
        height * rng.uniform(0.95 if hand else 1.05, 1.5) if rng.random() < (0.4 if hand else 0.3) else None
    )
    window = cut_window(rng, line.ink, linear, (x, y), size, leading)
    if hand and rng.random() < 0.25:  # Ruled or squared paper.
        shade, pitch = rng.randint(40, 200), rng.randint(18, 40)
        rules = [window[rng.randint(24, 36) :: pitch], window[:, rng.randrange(pitch) :: pitch]]
        for rule in rules[: rng.choice([1, 1, 1, 2])]:
            np.maximum(rule, shade, out=rule)
    columns = x + ((np.arange(WIDTH // FRAME_WIDTH) + 0.5) * FRAME_WIDTH / WIDTH - 0.5) * span
    return window, np.clip(columns, 0, line.ink.shape[1] - 1).astype(np.intp)


def scanned_window(rng: random.Random, line: SetLine) -> tuple[Gray, NDArray[np.int64]]:
    """An upright window on a line, and the labels of its frames."""
    ink, columns = _frame(rng, line)
    labels = line.labels[columns]
    if line.handwritten and rng.random() < _SHARP_SHARE:
        return whiten(_HAND.scan(ink, rng, 1 / _ZOOM)), labels
    dense = not {Glyph.HAN, Glyph.HANGEUL}.isdisjoint(labels[:, 0].tolist())
    scanner = _DENSE_PRINT if dense else _HAND if line.handwritten else _PRINT
    return scan_strip(ink, rng, (WIDTH, STRIP_HEIGHT), scanner), labels


def _sample(rng: random.Random, line: SetLine) -> tuple[Gray, NDArray[np.int64], bool]:
    window, labels = scanned_window(rng, line)
    if rng.random() < _UPSIDE_DOWN_SHARE:
        window, labels = window[::-1, ::-1], labels[::-1]
        labels[:, 1], labels[:, 2:] = (labels[:, 1] + 2) % TURNS, 0
    return window, labels, line.handwritten


def batches(case: Typecase, seed: int, size: int) -> Iterator[Batch]:
    """Rendering costs nearly as much as learning, so half of each batch is windows that were shown a while ago."""
    rng = random.Random(seed)
    lines = [_fresh_line(rng, case) for _ in range(size * 2)]
    shown: list[tuple[Gray, NDArray[np.int64], bool]] = []
    while True:
        repeats = [shown.pop(rng.randrange(len(shown))) for _ in range(size // 2 * (len(shown) > _POOL))]
        fresh = size - len(repeats)
        lines = [*lines[-_POOL:], *(_fresh_line(rng, case) for _ in range(fresh // _WINDOWS_A_LINE))]
        shown += [_sample(rng, line) for line in rng.sample(lines, fresh)]
        yield Batch(*map(np.stack, zip(*repeats, *shown[-fresh:], strict=True)))
