"""Thinning a mask to a skeleton, and tracing the skeleton's lines (Sageryd 2009, sections 2.2.3 to 2.2.7)."""

from collections import Counter, defaultdict
from itertools import pairwise

import cv2
import numpy as np

from recognizer.types import Gray, Mask, Stroke

Pixel = tuple[int, int]
Path = list[Pixel]

# The neighbours n0 to n7 as (dx, dy), anticlockwise from the east; bit k of a pixel's code is n_k.
_STEPS = ((1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1))
_WEIGHTS = np.array([[8, 4, 2], [16, 0, 1], [32, 64, 128]], np.float32)
_LEFT, _BOTTOM, _RIGHT, _TOP = 4, 6, 0, 2


def _bits(code: int) -> list[int]:
    """A pixel's neighbours, twice round so that indices need no wrapping."""
    return [code >> k & 1 for k in range(8)] * 2


def _removable(code: int, side: int) -> bool:
    """Equations 1 and 2: a contour pixel on this side that is no line end and no centre of a T."""
    n = _bits(code)
    connectivity = sum(n[k] * (1 - n[k + 1]) for k in range(8))
    connectivity -= sum(n[k] * n[k + 2] * (1 - n[k + 1]) for k in range(0, 8, 2))
    centre_of_t = code.bit_count() == 3 and any(n[k] and n[k + 2] and n[k + 4] for k in range(8))
    return not n[side] and connectivity == 1 and code.bit_count() > 1 and not centre_of_t


def _links(code: int) -> tuple[Pixel, ...]:
    """The steps to a pixel's neighbours, without the diagonals that only cut a corner (figure 4)."""
    n = _bits(code)
    return tuple(_STEPS[k] for k in range(8) if n[k] and not (k % 2 and (n[k - 1] or n[k + 1])))


_KEEP = [
    np.array([not _removable(code, side) for code in range(256)], np.uint8)
    for side in (_LEFT, _BOTTOM, _RIGHT, _TOP)
]
_LINKS = [_links(code) for code in range(256)]


def _codes(image: Gray) -> Gray:
    return np.asarray(cv2.filter2D(image, -1, _WEIGHTS, borderType=cv2.BORDER_CONSTANT), np.uint8)


def thin(mask: Mask) -> Mask:
    """Section 2.2.3: peel the four sides in turn, down to an 8-connected skeleton of the same topology."""
    image = mask.astype(np.uint8)
    before = -1
    while before != (before := int(np.count_nonzero(image))):
        for keep in _KEEP:
            image &= np.asarray(cv2.LUT(_codes(image), keep), np.uint8)
    return image.astype(bool)


def trace(skeleton: Mask, spur: float = 0) -> list[Stroke]:
    """Section 2.2.4: the lines between ends and crossings, as (x, y) pixels.

    Lines that meet share their end point exactly, a closed line ends where it starts, and a lone pixel is a
    line of one point. Dead ends and tiny loops of at most `spur` pixels are dropped (section 2.2.7).
    """
    paths = _paths(skeleton)
    if spur:
        paths = joined(_without_spurs(paths, spur))
    return [np.array(path, np.float64) for path in paths]


def _paths(skeleton: Mask) -> list[Path]:
    ys, xs = np.nonzero(skeleton)
    codes = _codes(skeleton.astype(np.uint8))[ys, xs]
    neighbours = {
        (x, y): [(x + dx, y + dy) for dx, dy in _LINKS[code]]
        for x, y, code in zip(xs.tolist(), ys.tolist(), codes.tolist(), strict=True)
    }
    nodes = dict.fromkeys(pixel for pixel, around in neighbours.items() if len(around) != 2)
    paths = [[pixel] for pixel in nodes if not neighbours[pixel]]
    # Pixels that are left once every node's lines are walked lie on closed lines.
    for start in (*nodes, *neighbours):
        while neighbours[start]:
            path = [start]
            while len(path) == 1 or (path[-1] not in nodes and path[-1] != start):
                step = neighbours[path[-1]].pop()
                neighbours[step].remove(path[-1])
                path.append(step)
            paths.append(path)
    return paths


def _without_spurs(paths: list[Path], spur: float) -> list[Path]:
    degree = Counter(end for path in paths for end in (path[0], path[-1]))

    def is_spur(path: Path) -> bool:
        low, high = sorted((degree[path[0]], degree[path[-1]]))
        if high < 3 or len(path) - 1 > spur or not (low == 1 or path[0] == path[-1]):
            return False
        return bool(sum(np.hypot(a[0] - b[0], a[1] - b[1]) for a, b in pairwise(path)) <= spur)

    spurs = [path for path in paths if is_spur(path)]
    kept = [path for path in paths if path not in spurs]
    # A blob whose arms are all short keeps its longest.
    ends = {end for path in kept for end in (path[0], path[-1])}
    for path in sorted(spurs, key=len, reverse=True):
        if path[0] not in ends and path[-1] not in ends:
            kept.append(path)
            ends |= {path[0], path[-1]}
    return kept


def joined(paths: list[Path]) -> list[Path]:
    """Make one line of any two that are alone where they meet. The lists are reused."""
    meeting: defaultdict[Pixel, list[Path]] = defaultdict(list)
    for path in paths:
        meeting[path[0]].append(path)
        meeting[path[-1]].append(path)
    for point, lines in meeting.items():
        if len(lines) != 2 or lines[0] is lines[1]:
            continue
        first, second = lines
        if first[-1] != point:
            first.reverse()
        first += (second if second[0] == point else second[::-1])[1:]
        meeting[first[-1]][:] = [first if line is second else line for line in meeting[first[-1]]]
        second.clear()
    return [path for path in paths if path]
