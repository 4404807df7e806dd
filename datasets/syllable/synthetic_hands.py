"""Writes any syllable as an invented hand would: varied forms, uneven sizes, ligatures and hooks.

Points are complex numbers, x + iy, in units of about one syllable's height.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from random import Random

import cv2
import numpy as np
from numpy.typing import NDArray

from datasets.syllable.movement import in_one_movement
from recognizer.hangeul import jamo
from recognizer.hangeul.layouts import PAIRS
from recognizer.types import Gray

Form = list[list[complex]]
"""Strokes in the unit square."""

CANVAS = 80
UPRIGHT_WIDTHS = {
    "ㅏ": 0.2,
    "ㅐ": 0.2,
    "ㅑ": 0.2,
    "ㅒ": 0.21,
    "ㅓ": 0.2,
    "ㅔ": 0.33,
    "ㅕ": 0.21,
    "ㅖ": 0.34,
    "ㅣ": 0.02,
}
FLAT_HEIGHTS = {"ㅗ": 0.16, "ㅛ": 0.17, "ㅜ": 0.22, "ㅠ": 0.22, "ㅡ": 0.02}
TALLNESS = {
    "ㄴ": 0.8,
    "ㄷ": 0.85,
    "ㄹ": 1.2,
    "ㅂ": 1.1,
    "ㅇ": 0.9,
    "ㅁ": 0.9,
    "ㅊ": 1.25,
    "ㅋ": 1.1,
    "ㅌ": 1.15,
    "ㅎ": 1.35,
}
OPEN_BELOW = "ㄱㄲㅋㅅㅈㅊ"
"""The stem of ㅗ reaches up into these."""
OPEN_RIGHT = "ㄴㄷㄸㅌㅅㅆㅈㅉㅊㄹㄱㅋ"
"""The arm of ㅓ reaches into these."""
HASTY_SHARE = 0.7
RUNNING_SHARE = 0.55
"""Of the hasty hands: these run one jamo on into the next."""
CORNER_SPREAD = 0.11
"""How far a hasty hand misses the corners of a consonant, as a share of its size."""
PEN_WIDTHS = (2, 3, 3, 4, 4, 5, 5, 6, 7)
"""In half pixels. Small writing, once enlarged, has a broad pen."""


def _forms(style: str) -> dict[str, list[Form]]:
    def stroke(points: str) -> list[complex]:
        return [complex(*divmod(int(point), 10)) / 9 for point in points.split()]

    table = json.loads(Path(__file__).with_name("forms.json").read_text("utf8"))[style]
    return {name: [list(map(stroke, form.split(";"))) for form in forms] for name, forms in table.items()}


FORMS, HASTY_FORMS = _forms("careful"), _forms("hasty")


@dataclass(frozen=True)
class Place:
    """Where one form goes."""

    name: str
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


def write(
    text: str, rng: Random, copied: Mapping[str, Sequence[Form]], flowing_share: float = 0
) -> list[NDArray[np.complex128]]:
    """The strokes of a syllable or lone jamo. People's `copied` jamo sometimes stand in for FORMS.

    `flowing_share` of the hasty hands write it all in one movement.
    """
    hasty = rng.random() < HASTY_SHARE
    flowing = hasty and flowing_share > 0 and rng.random() < flowing_share
    shake, hooking = rng.uniform(0.015, 0.055), rng.choice((0, 0, 0.4))
    joining = rng.choice((0.1, 0.3, 0.5, 0.7) if hasty else (0, 0, 0, 0.15))
    flicking = rng.choice((0, 0.3, 0.6) if hasty else (0, 0, 0.2))
    if flowing:  # The movement makes ligatures and hooks of its own.
        joining, flicking, hooking = joining / 2, 0, 0
    strokes: Form = []
    lifted_before = set()
    after_bar = False
    for place in _lay_out(text, rng, hasty):
        by_people = place.name in copied and place.name in jamo.INITIALS and rng.random() < 0.08
        hurried = hasty and place.name in HASTY_FORMS and rng.random() < 0.65
        forms = HASTY_FORMS if hurried or place.name not in FORMS else FORMS
        form = rng.choice((copied if by_people else forms)[place.name])
        wobble = 0 if by_people else shake * min(0.4, max(place.width, place.height))
        lean, tilt = rng.gauss(0, 0.06), rng.gauss(0, 0.06)
        if hasty and place.name[0] not in jamo.MEDIALS:
            form = _skewed(form, rng)
        for index, stroke in enumerate(form):
            origin = complex(place.left + rng.gauss(0, wobble / 2), place.top + rng.gauss(0, wobble / 2))
            points = [
                origin
                + complex(
                    p.real * place.width
                    + lean * (p.imag - 0.5) * place.height
                    + wobble * (2 * rng.random() - 1),
                    p.imag * place.height
                    + tilt * (p.real - 0.5) * place.width
                    + wobble * (2 * rng.random() - 1),
                )
                for p in stroke
            ]
            runs_on = 0.8 if place.name.endswith("running") else 0.2 * joining if after_bar else joining
            joined = strokes and rng.random() < (0.7 * joining if index else runs_on)
            # A long ligature would be a stroke of its own, and change the reading.
            if joined and abs(strokes[-1][-1] - points[0]) < (0.22 if index else 0.38):
                strokes[-1] += points
                continue
            if strokes and not after_bar and rng.random() < flicking:
                # The pen lifts late or lands early, and leaves the ends of its way through the air.
                way = points[0] - strokes[-1][-1]
                way *= min(0.4, rng.uniform(0.03, 0.1) / max(abs(way), 0.01))
                if rng.random() < 0.6:
                    strokes[-1].append(strokes[-1][-1] + way)
                else:
                    points.insert(0, points[0] - way)
            elif rng.random() < hooking:
                points.insert(0, points[0] + complex(rng.uniform(-0.05, 0), rng.uniform(-0.03, 0.03)))
            if after_bar and not index:
                lifted_before.add(len(strokes))
            strokes.append(points)
        # A ligature down from these looks like the stem of ㅜ, so writers avoid it.
        after_bar = place.name[0] in "ㅗㅛㅡ"
    rounding = rng.choice((0.04, 0.15, 0.25, 0.25) if hasty else (0.04, 0.1, 0.18))
    # A quick hand writes narrowly, and climbs to the right.
    across = complex(rng.uniform(0.65, 1), -rng.uniform(0, 0.22)) if hasty else 1
    strokes = [[across * p.real + 1j * p.imag for p in stroke] for stroke in strokes]
    if flowing:
        return in_one_movement(strokes, lifted_before, rng)
    return [rounded(stroke, rounding) for stroke in strokes]


def _skewed(form: Form, rng: Random) -> Form:
    """The form with each corner of its square moved by chance."""
    a, b, c, d = (complex(rng.gauss(0, CORNER_SPREAD), rng.gauss(0, CORNER_SPREAD)) for _ in range(4))
    return [
        [p + (a + (b - a) * p.real) * (1 - p.imag) + (c + (d - c) * p.real) * p.imag for p in stroke]
        for stroke in form
    ]


def draw(strokes: Sequence[NDArray[np.complex128]], rng: Random) -> Gray:
    """Bright ink on black, CANVAS pixels square."""
    points = np.concatenate(strokes).view(np.float64).reshape(-1, 2)
    low, high = points.min(axis=0), points.max(axis=0)
    # Drawn at twice the size, for pen widths between whole pixels; `shift` gives sixteenths.
    placed = ((points - (low + high) / 2) * (1.6 * CANVAS / (high - low).max()) + CANVAS) * 16
    ends = np.cumsum([0] + [len(stroke) for stroke in strokes]).tolist()
    fixed = placed.astype(np.int32)
    canvas = np.zeros((2 * CANVAS, 2 * CANVAS), np.uint8)
    lines = [fixed[start:end] for start, end in pairwise(ends)]
    cv2.polylines(canvas, lines, False, 255, rng.choice(PEN_WIDTHS), shift=4)
    return np.asarray(cv2.resize(canvas, (CANVAS, CANVAS), interpolation=cv2.INTER_AREA), np.uint8)


def rounded(points: list[complex], cut: float) -> NDArray[np.complex128]:
    """Chaikin's corner cutting. Rings, which have many points, are always round."""
    if len(points) > 2:
        for share in (0.25 if len(points) > 6 and cut > 0.05 else cut, 0.25):
            inner = [q for a, b in pairwise(points) for q in (a + share * (b - a), b + share * (a - b))]
            points = [points[0], *inner[1:-1], points[-1]]
    return np.array(points)


def _lay_out(text: str, rng: Random, hasty: bool) -> list[Place]:
    if text in jamo.MEDIALS:
        return _vowel(text, Place("", 0, 0, 0.4, 0.25), rng)
    if text in jamo.LONE_JAMO:
        return _consonant(Place(text, 0, 0, _about(0.8 if text in PAIRS else 0.5, rng), 0.5), rng)
    initial, medial, *final = jamo.split(text)
    beside = medial in UPRIGHT_WIDTHS
    width = _about((0.38 if beside else 0.44) * (1.5 if initial in PAIRS else 1), rng)
    height = _about((0.4 if beside else 0.29) * (1 if final else 1.2) * TALLNESS.get(initial, 1), rng)
    head = Place(initial, 0, 0, width, height)
    vowel = _vowel(medial, head, rng, bool(final), hasty)
    heads = _consonant(head, rng, beside)
    tail = _consonant(_final(final[0], head, vowel, rng), rng) if final else []
    return (
        _run_on(heads, vowel, tail, rng) if hasty and rng.random() < RUNNING_SHARE else heads + vowel + tail
    )


def _run_on(head: list[Place], vowel: list[Place], tail: list[Place], rng: Random) -> list[Place]:
    """A flat vowel starts where the initial ends and shrinks to its width, and the final hangs from the stem."""
    bar = vowel[0]
    if bar.name[0] in "ㅗㅛㅜㅠ" and rng.random() < 0.8:
        floor, width = max(place.bottom for place in head), head[-1].right * rng.uniform(0.9, 1.3)
        top = floor - rng.uniform(-0.02, 0.05) if bar.name[0] in "ㅗㅛ" else bar.top
        left = bar.right - width if len(vowel) > 1 else rng.gauss(-0.04, 0.04)
        vowel = [Place(f"{bar.name[0]} running", left, top, width, max(bar.bottom - top, 0.12)), *vowel[1:]]
    stem = vowel[-1]
    if tail and stem.name[0] not in "ㅗㅛㅡ":
        foot = stem.left if stem.name in "ㅏㅑ" else stem.right - 0.2 * stem.width * (stem.name[0] in "ㅜㅠ")
        ring = tail[0].name == "ㅇ"
        reach = (tail[-1].right - tail[0].left) * (rng.uniform(0.1, 0.5) if ring else rng.uniform(0.3, 0.75))
        dx, dy = foot - reach - tail[0].left, stem.bottom + rng.uniform(-0.06, 0.03) - tail[0].top
        tail = [replace(place, left=place.left + dx, top=place.top + dy) for place in tail]
        tail = [replace(tail[0], name="ㅇ running")] if ring else tail
    return [*head, *vowel, *tail]


def _consonant(box: Place, rng: Random, beside: bool = False) -> list[Place]:
    def named(name: str) -> str:
        return f"{name} beside" if name in "ㄱㅋ" and (beside or rng.random() < 0.1) else name

    if box.name not in PAIRS or (box.name in HASTY_FORMS and rng.random() < 0.35):
        return [Place(named(box.name), box.left, box.top, box.width, box.height)]
    first, second = tuple(PAIRS[box.name])
    cut, gap = box.width * rng.uniform(0.42, 0.56), box.width * rng.uniform(-0.01, 0.08)
    drop = box.height * rng.gauss(0, 0.08)
    return [
        Place(named(first), box.left, box.top, cut - gap, box.height * rng.uniform(0.75, 1.05)),
        Place(
            named(second),
            box.left + cut + gap,
            box.top + drop,
            box.width - cut - gap,
            box.height * rng.uniform(0.85, 1.15),
        ),
    ]


def _vowel(name: str, head: Place, rng: Random, closed: bool = False, hasty: bool = False) -> list[Place]:
    if name in UPRIGHT_WIDTHS:
        reaching = name in "ㅓㅔㅕㅖ"
        gap = (
            rng.uniform(-0.09 if head.name in OPEN_RIGHT else -0.02, 0.07)
            if reaching
            else rng.uniform(0.03, 0.2)
        )
        top = -rng.uniform(-0.03, 0.16 if closed else 0.22)
        bottom = head.bottom + (rng.uniform(-0.02, 0.17) if closed else rng.uniform(0.02, 0.4))
        return [Place(name, head.right + gap, top, _about(UPRIGHT_WIDTHS[name], rng, 0.25), bottom - top)]
    flat, upright = PAIRS.get(name, name)[0], PAIRS.get(name, name)[1:]
    height = _about(FLAT_HEIGHTS[flat] * (1.6 if flat in "ㅜㅠ" and not closed else 1), rng, 0.22)
    gap = rng.uniform(0.03, 0.14)
    if flat in "ㅗㅛ":
        gap = rng.uniform(-0.6 * height if head.name in OPEN_BELOW else -0.01, 0.06)
    width = max(head.width, 0.42) * (rng.uniform(1, 1.45) if upright else rng.uniform(1.1, 1.95))
    width *= rng.uniform(0.55, 1) if hasty else 1
    left = (head.width - width) / 2 + rng.gauss(0, 0.045)
    bar = Place("ㅜ compound" if name in "ㅝㅞㅟ" else flat, left, head.bottom + gap, width, height)
    if not upright:
        return [bar]
    top, span = -rng.uniform(-0.05, 0.15), _about(UPRIGHT_WIDTHS[upright], rng, 0.22)
    if flat == "ㅜ" and upright != "ㅣ":
        # The arm, seven ninths of the way down, belongs below the bar.
        arm = bar.top + rng.uniform(0.05, max(0.1, 0.7 * height))
        left = bar.right - rng.uniform(0, 0.14)
        return [bar, Place(f"{upright} compound", left, top, span, (arm - top) * 9 / 7)]
    bottom = bar.bottom + rng.uniform(-0.05 if flat == "ㅜ" else 0.03, 0.14 if closed else 0.28)
    return [
        bar,
        Place(upright, max(bar.right, head.right + 0.04) + rng.uniform(-0.02, 0.1), top, span, bottom - top),
    ]


def _final(name: str, head: Place, vowel: list[Place], rng: Random) -> Place:
    width = _about(0.72 if name in PAIRS else 0.52 if name == "ㄴ" else 0.36 if name == "ㅇ" else 0.45, rng)
    height = _about(0.31 * max(TALLNESS.get(part, 1) for part in PAIRS.get(name, name)), rng)
    height *= rng.uniform(0.6, 1) if name == "ㅆ" else 1
    last = vowel[-1]
    if last.name in FLAT_HEIGHTS:
        middle = last.left + last.width / 2 + rng.gauss(0.02, 0.06)
        gap = rng.uniform(-0.45 * last.height, 0.02) if last.name in "ㅜㅠ" else rng.uniform(0.04, 0.15)
        if last.name in "ㅜㅠ" and name != "ㄴ":
            gap = rng.uniform(-0.03, 0.05)
        return Place(name, middle - width / 2, last.bottom + gap, width, height)
    stem = last.left if last.name in "ㅏㅑ" else last.right
    floor = max(place.bottom for place in (head, *vowel))
    gap = rng.uniform(-0.1 if name == "ㄴ" else -0.02, 0.11)
    return Place(
        name,
        stem + rng.gauss(0.1 if name == "ㄴ" or name in PAIRS else 0.02, 0.08) - width,
        floor + gap,
        width,
        height,
    )


def _about(size: float, rng: Random, spread: float = 0.17) -> float:
    return size * rng.lognormvariate(0, spread)
