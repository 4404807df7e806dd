"""Which of a PDF's characters lie on a line or a word that was found in the page's picture."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from docsort.searchable.existing_text import Character
from docsort.types import Box, Floats, Line

# In heights of the writing.
_REACH = 0.25  # An OCR's characters are never quite on their ink.
_LARGEST = 3  # Larger type, such as a watermark's, merely crosses the writing.
_MOST_POINTS = 64
_MOST_OF_A_LINE, _MOST_OF_A_WORD = 0.9, 0.5


class Coverage:
    def __init__(self, characters: Iterable[Character]) -> None:
        self.characters = list(characters)
        self._boxes = np.array([character.box for character in self.characters], float).reshape(-1, 4)
        self._sizes = np.array([character.run.size for character in self.characters])

    def near(self, box: Box) -> list[Character]:
        """The characters that touch a box."""
        starts, ends = self._boxes[:, :2], self._boxes[:, 2:]
        return self._chosen(((starts <= box[2:]) & (ends >= box[:2])).all(axis=1))

    def along(self, line: Line) -> list[Character]:
        return self._chosen(self._hits(line.spine, line.height).any(axis=0))

    def covers_line(self, line: Line) -> bool:
        return bool(self._hits(line.spine, line.height).any(axis=1).mean() >= _MOST_OF_A_LINE)

    def covers_word(self, box: Box) -> bool:
        width, height = box.right - box.left, box.bottom - box.top
        half = np.array((width / 2, 0) if width > height else (0, height / 2))
        centre = np.array((box.left + width / 2, box.top + height / 2))
        hits = self._hits(np.array([centre - half, centre + half]), min(width, height))
        return bool(hits.any(axis=1).mean() > _MOST_OF_A_WORD)

    def _hits(self, spine: Floats, height: float) -> NDArray[np.bool_]:
        """By [point along the spine, character], whether the character lies there."""
        steps = np.linspace(0, len(spine) - 1, _MOST_POINTS)
        xs, ys = (np.interp(steps, range(len(spine)), values)[:, None] for values in spine.T)
        left, top, right, bottom = (self._boxes + _REACH * height * np.array([-1, -1, 1, 1])).T
        inside = (left <= xs) & (xs <= right) & (top <= ys) & (ys <= bottom)
        return np.asarray(inside & (self._sizes < _LARGEST * height))

    def _chosen(self, flags: ArrayLike) -> list[Character]:
        return [self.characters[place] for place in np.flatnonzero(flags)]
