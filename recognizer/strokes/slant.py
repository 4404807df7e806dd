"""Standing a slanted hand upright, before its strokes are typed by their angles."""

import cv2
import numpy as np

from recognizer.hangeul.assembly import Floats
from recognizer.imaging.thresholding import normalize
from recognizer.strokes.segments import GRID
from recognizer.types import Mask

RISES, LEANS = range(-36, 12), range(-14, 20)  # degrees, of horizontal and of vertical strokes
MIN_SLANT = 4
USUAL_SLANT = 35
VOTE_SPREAD = 5
MIN_VOTE = 0.04


def straightened(mask: Mask) -> Mask:
    """Shear away a hand's slant, which would turn its LR into LI and tilt the letters into each other."""
    soft = cv2.GaussianBlur(mask.astype(np.float32), (0, 0), 1.5)
    strength, normals = cv2.cartToPolar(
        cv2.Sobel(soft, -1, 1, 0), cv2.Sobel(soft, -1, 0, 1), angleInDegrees=True
    )
    votes = np.bincount(normals.round().astype(int).ravel() % 180, strength.ravel() ** 2, 180).astype(
        np.float64
    )
    rise, lean = _commonest(votes, 90, RISES), _commonest(votes, 0, LEANS)
    if max(abs(rise), abs(lean)) < MIN_SLANT:
        return mask
    # The columns are where a step to the right and a step down end up in this hand.
    hand = np.array([[1, -np.tan(np.radians(lean))], [np.tan(np.radians(rise)), 1]]) / 2
    shift = GRID / 2 - hand @ (2 * GRID, 2 * GRID)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    ink = cv2.warpAffine(mask * np.uint8(255), np.column_stack([hand, shift]), (4 * GRID,) * 2, flags=flags)
    left, top, width, height = cv2.boundingRect(ink)
    return normalize(np.pad(255 - ink[top : top + height, left : left + width], 4, constant_values=255), GRID)


def _commonest(votes: Floats, normal: int, slants: range) -> int:
    """The commonest slant, clockwise in degrees, of edges with about this normal; the smaller in doubt."""
    angles, spread = np.array(slants), np.arange(-2 * VOTE_SPREAD, 2 * VOTE_SPREAD + 1)
    support = votes[(normal + angles[:, None] + spread) % 180] @ np.exp(-((spread / VOTE_SPREAD) ** 2) / 2)
    best = int((support * np.exp(-((angles / USUAL_SLANT) ** 2) / 2)).argmax())
    # A maximum at the end of the range is the flank of ㅅ, or there are no such edges at all.
    return int(angles[best]) if 0 < best < len(angles) - 1 and support[best] > MIN_VOTE * votes.sum() else 0
