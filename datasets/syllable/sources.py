"""Where training pictures come from: typefaces, people's handwriting, and things that are not Hangeul."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

import cv2
import numpy as np

from datasets.render.faces import Face, Urn, face_urn, faces, faces_in
from datasets.render.glyphs import draw
from datasets.syllable import synthetic_hands
from datasets.syllable.synthetic_hands import CANVAS, Form
from recognizer.hangeul.jamo import is_syllable
from recognizer.types import Gray

GLYPH_PIXELS = 64
INK_PIXELS = 70
# Left out: what a reader could not tell from a jamo or a syllable either (O, L, 7, ロ, ス, 人, 口, 号...).
FOREIGN = {
    "Latn": "ABDGJKMNPQRSUVWXYZabdefghjkmnpqsuvwxy234568&?%@#$*+=",
    "Jpan": "あいうえおかきくけさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよるれわをん"
    "アウオカキサシセソタチツナネホマミムメヤルワン",
    "Hant": "".join(
        bytes((high, low)).decode("euc_kr") for high in range(0xCA, 0xFE) for low in range(0xA1, 0xFF, 3)
    ),
}


@dataclass(frozen=True)
class Sample:
    """Bright ink on black, CANVAS pixels square; `text` is empty for what is not Hangeul."""

    ink: Gray
    text: str


def typefaces(chosen: Sequence[Face]) -> Urn[Face]:
    """A family with many weights counts little more than one with few."""
    return face_urn(chosen, lambda _: 1, lambda face: face.family.replace(" ", "")[:9])


def glyph(face: Face, text: str) -> Gray | None:
    """None when the face lacks the character. These are too many to keep, so they bypass the cache."""
    drawn = draw.__wrapped__(face, text, GLYPH_PIXELS, fitted=True)
    return centred(drawn.ink) if drawn else None


def centred(ink: Gray) -> Gray | None:
    """The ink in the middle of the canvas, shrunk if it would not fit; None when there is none."""
    left, top, width, height = cv2.boundingRect(ink)
    if not width:
        return None
    ink = ink[top : top + height, left : left + width]
    if (scale := INK_PIXELS / max(width, height)) < 1:
        width, height = max(1, round(width * scale)), max(1, round(height * scale))
        ink = np.asarray(cv2.resize(ink, (width, height), interpolation=cv2.INTER_LINEAR), np.uint8)
    canvas = np.zeros((CANVAS, CANVAS), np.uint8)
    left, top = (CANVAS - width) // 2, (CANVAS - height) // 2
    canvas[top : top + height, left : left + width] = ink
    return canvas


@cache
def _foreign_faces(script: str) -> Urn[Face]:
    return typefaces(faces(script)[:: max(1, len(faces(script)) // 40)])


def foreign(rng: Random) -> Gray | None:
    """A letter, digit, kana or Han character, a scribble, or dirt."""
    chance = rng.random()
    if chance < 0.7:
        script = rng.choice(("Latn", "Latn", "Jpan", "Hant", "Hant"))
        return glyph(_foreign_faces(script).draw(rng), rng.choice(FOREIGN[script]))
    if chance < 0.92:
        count = rng.randint(1, 4)
        scribbles = [
            [complex(rng.random(), rng.random()) for _ in range(rng.randint(2 + 6 // count, 22 // count + 2))]
            for _ in range(count)
        ]
        cut = rng.choice((0.02, 0.25))
        return synthetic_hands.draw([synthetic_hands.rounded(points, cut) for points in scribbles], rng)
    ink = np.zeros((CANVAS, CANVAS), np.uint8)
    count = rng.choice((1, 1, 3, 10, 60, 300))
    for _ in range(count):
        x, y, reach = rng.randint(15, 65), rng.randint(15, 65), max(1, int(rng.uniform(8, 20) / count**0.6))
        if rng.random() < 0.5:
            cv2.circle(ink, (x, y), reach, 255, -1)
        else:
            cv2.rectangle(ink, (x - reach, y - reach), (x + reach, y + reach), 255, -1)
    return ink


def handwriting(file: Path) -> list[Sample]:
    with np.load(file) as data:
        inks = [cv2.normalize(~image, image, 0, 255, cv2.NORM_MINMAX) for image in data["images"]]
        return [
            Sample(np.pad(ink, (CANVAS - len(ink)) // 2), str(text))
            for ink, text in zip(inks, data["labels"], strict=True)
        ]


def hand_font(file: Path) -> list[Sample]:
    """Every syllable of a typeface that was made from one person's hand."""
    (face,) = faces_in([file])
    texts = sorted(filter(is_syllable, face.characters))
    return [Sample(ink, text) for text in texts if (ink := glyph(face, text)) is not None]


def copied_jamo(file: Path) -> dict[str, list[Form]]:
    """People's jamo as strokes in the unit square."""
    forms = defaultdict(list)
    for line in file.read_text("utf8").splitlines():
        record = json.loads(line)
        strokes = [np.array(stroke, np.float32)[:, :2] for stroke in record["strokes"]]
        points = np.concatenate(strokes)
        low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1)
        corners = [cv2.approxPolyDP(stroke.copy(), 0.03 * size.max(), False)[:, 0] for stroke in strokes]
        forms[record["label"]].append(
            [[complex(*point) for point in (stroke - low) / size] for stroke in corners]
        )
    return dict(forms)
