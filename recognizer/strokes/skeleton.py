"""From an image to its elementary segments: 82 by 82 points and thinning (section 2), then section 3."""

from collections import Counter
from itertools import combinations, pairwise, permutations
from math import dist

import cv2
import numpy as np

from recognizer.imaging.thinning import thin, trace
from recognizer.imaging.thresholding import normalize, stroke_width
from recognizer.pen.ink import length
from recognizer.strokes.segments import (
    GRID,
    NOISE_LENGTH,
    STRAIGHT_ON,
    Segment,
    circle,
    corner,
    is_circle,
    is_round,
    straight,
    straight_pieces,
    turn,
)
from recognizer.strokes.slant import straightened
from recognizer.types import Gray, Mask, Stroke

MAX_LINES = 90  # between ends and crossings; 뷃 has about 40
MAX_PEN = 26  # points: anything thicker is a solid patch
JUNCTION_REACH = 3.5  # thinning parts one crossing into two that lie this close
TANGENT_POINTS = 10
SERIF_LENGTH = 14
SERIF_SHARE = 0.3  # of the stem
FULL_HEIGHT = 0.72 * GRID
MIN_PART = 8
ON_CIRCLE = 0.8  # the share of a line's points that must lie on a circle for it to belong to it
SWEEP = 0.6  # the search from the upper left goes down this far for each step to the right
START_WEIGHT = 0.7


def preprocess(gray: Gray, straighten: bool = True) -> tuple[Mask, Mask]:
    """Section 2: the character centred on the grid, and its skeleton."""
    mask = normalize(gray, GRID)
    if straighten and mask.any():
        mask = straightened(mask)
    return mask, thin(mask)


def disassemble_image(mask: Mask, skeleton: Mask) -> list[Segment]:
    """Section 3: the segments in the order that a search from the upper left meets them."""
    pen = stroke_width(mask)
    lines = trace(skeleton, spur=min(0.6 * pen + 1, NOISE_LENGTH + 1))
    if len(lines) > MAX_LINES or pen > MAX_PEN:
        return []
    circles, lines = _take_circles(skeleton, lines)
    pieces = _joined_straight_on(
        [piece for line in lines if len(line) > 1 for piece in straight_pieces(line)]
    )
    ends = Counter(_at(piece[end]) for piece in pieces for end in (0, -1))
    # A short stroke on its own may be the dot of ㅎ; one that touches others is noise.
    strokes = [
        straight(part)
        for piece in pieces
        if length(piece) >= NOISE_LENGTH or ends[_at(piece[0])] == ends[_at(piece[-1])] == 1
        for part in _parted_from_final(piece, ends)
    ]
    return sorted(circles + _joined_at_corners(_without_serifs(strokes)), key=_search_order)


def _take_circles(skeleton: Mask, lines: list[Stroke]) -> tuple[list[Segment], list[Stroke]]:
    """The round holes of the skeleton and the lines that nearly close; and the other lines."""
    outlines, tree = cv2.findContours(skeleton.astype(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE)
    holes = [outline[:, 0] for i, outline in enumerate(outlines) if tree[0, i, 3] >= 0]
    rings = [hole for hole in holes if is_round(hole.astype(np.float64))]
    taken = np.zeros(skeleton.shape, bool)
    for ring in rings:
        x, y = ring.astype(np.intp).T
        taken[y, x] = True
    circles, rest = [circle(np.vstack([ring, ring[:1]]).astype(np.float64)) for ring in rings], []
    for line in lines:
        if rings and taken[line[:, 1].astype(int), line[:, 0].astype(int)].mean() >= ON_CIRCLE:
            continue
        if is_circle(line):
            circles.append(circle(line))
        else:
            rest.append(line)
    return circles, rest


def _joined_straight_on(pieces: list[Stroke]) -> list[Stroke]:
    """Strokes that run straight through a junction, made whole.

    Hangeul's strokes meet but never cross, so where four lines meet, two letters touch: those stay apart.
    """
    meeting: dict[tuple[float, ...], list[int]] = {}
    for i, piece in enumerate(pieces):
        for end in (0, -1):
            meeting.setdefault(_at(piece[end]), []).append(i)
    whole, owner = dict(enumerate(pieces)), list(range(len(pieces)))
    for point, arms in meeting.items():
        outwards = {i: _leaving(whole[i], point) for i in {owner[arm] for arm in arms}}
        turns = [
            (180 - abs(turn(_tangent(outwards[a]), _tangent(outwards[b]))), a, b)
            for a, b in combinations(sorted(outwards), 2)
        ]
        through = [(a, b) for angle, a, b in sorted(turns) if angle < STRAIGHT_ON]
        if through and (len(arms) < 4 or len(through) == 1):
            a, b = through[0]
            whole[a] = np.vstack([outwards[a][::-1], outwards[b][1:]])
            del whole[b]
            owner = [a if one == b else one for one in owner]
    return list(whole.values())


def _leaving(piece: Stroke, point: tuple[float, ...]) -> Stroke:
    return piece if _at(piece[0]) == point else piece[::-1]


def _tangent(piece: Stroke) -> list[float]:
    return list((piece[min(TANGENT_POINTS, len(piece) - 1)] - piece[0]).tolist())


def _at(point: Stroke) -> tuple[float, ...]:
    return tuple(point.tolist())


def _parted_from_final(piece: Stroke, ends: Counter[tuple[float, ...]]) -> list[Stroke]:
    """A full-height stem that ends in a corner is a vowel run into the side of its final, as in 김."""
    top, bottom = sorted((piece[0], piece[-1]), key=lambda point: point[1])
    if bottom[1] - top[1] < FULL_HEIGHT or ends[_at(bottom)] < 2:
        return [piece]
    cuts = [
        i for i in range(MIN_PART, len(piece) - MIN_PART) if _at(piece[i]) in ends and piece[i, 1] > GRID / 2
    ]
    return [piece[start : end + 1] for start, end in pairwise([0, *cuts, len(piece) - 1])]


def _without_serifs(strokes: list[Segment]) -> list[Segment]:
    """Drop the short lead-in that a brush, and type modelled on it, leaves at the top of a stem."""
    stems = [stroke for stroke in strokes if stroke.kind in ("UD", "LI")]

    def is_serif(stroke: Segment) -> bool:
        size = dist(stroke.points[0], stroke.points[-1])
        return size <= SERIF_LENGTH and any(
            dist(stroke.points[-1], stem.points[0]) <= JUNCTION_REACH
            and size <= SERIF_SHARE * len(stem.points)
            for stem in stems
        )

    return [stroke for stroke in strokes if not (stroke.kind in ("LR", "RI") and is_serif(stroke))]


def _joined_at_corners(strokes: list[Segment]) -> list[Segment]:
    """RD and DR from pairs of strokes whose ends meet with no third end near."""
    ends = [(stroke.points[0].tolist(), stroke.points[-1].tolist()) for stroke in strokes]
    free, corners = set(range(len(strokes))), []
    for a, b in permutations(sorted(free, key=lambda i: _search_order(strokes[i])), 2):
        if a in free and b in free and dist(ends[a][1], ends[b][0]) <= JUNCTION_REACH:
            crowd = sum(dist(ends[a][1], end) <= JUNCTION_REACH for pair in ends for end in pair)
            if crowd == 2 and (joined := corner(strokes[a], strokes[b], JUNCTION_REACH)):
                corners.append(joined)
                free -= {a, b}
    return corners + [strokes[i] for i in sorted(free)]


def _search_order(segment: Segment) -> float:
    start = segment.middle if segment.kind == "C" else segment.points[0]
    x, y = START_WEIGHT * start + (1 - START_WEIGHT) * segment.middle
    return float(y + SWEEP * x)
