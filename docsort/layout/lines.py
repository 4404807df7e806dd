"""What every way of finding lines gives: a page's layout."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from docsort.types import Direction, Line


class Layout(NamedTuple):
    """A page's lines, in no set order, and their usual height in pixels (0 without lines).

    `direction` is the way the lines run in the image, whether the writing or the page is what is turned.
    `surely_writing` says that the line detector is sure of at least one long line.
    """

    lines: tuple[Line, ...]
    text_size: float
    direction: Direction
    surely_writing: bool = False

    def scaled(self, factor: float) -> "Layout":
        """The same lines in a copy of the image that is `factor` times as large."""
        return self._replace(
            lines=tuple(line.scaled(factor) for line in self.lines), text_size=self.text_size * factor
        )


def weighted_quantile(values: ArrayLike, weights: ArrayLike, share: float) -> float:
    return float(np.quantile(np.asarray(values), share, weights=np.asarray(weights), method="inverted_cdf"))
