"""The earlier methods that Ding compares with. The report measures them; they decide nothing."""

from collections.abc import Sequence

import numpy as np

from docsort.classic.category import Category
from docsort.classic.cells import Marks
from docsort.classic.strips import HEIGHT
from docsort.model_file import Vectors
from docsort.types import Gray

X_LINE_ZONE, BASELINE_ZONE = (0.2, 0.5), (0.6, 0.8)  # From the top of the line.
EUROPEAN_SHARE, ORIENTAL_SHARE = 0.8, 0.6
DENSITY_BINS = np.linspace(0, 0.6, 13)


def concavity_rows(ink: Gray) -> Vectors:
    """Section 3.2: the row of every gap between two runs that one run on the next row spans."""
    black = ink > 0
    rows, columns = np.nonzero(np.diff(black, axis=1)[:-1])
    is_gap = (rows[:-1] == rows[1:]) & black[rows[:-1], columns[:-1]]
    row, left, right = rows[:-1][is_gap], columns[:-1][is_gap], columns[1:][is_gap]
    filled = black.cumsum(axis=1)
    return np.asarray(row[filled[row + 1, right] - filled[row + 1, left] == right - left], np.float64)


def concavity_vote(ink: Gray) -> Category | None:
    """Section 3.2: Lee, Nohl and Baird's rule on Spitz's upward concavities."""
    depths = concavity_rows(ink) / HEIGHT
    in_zones = sum(((low <= depths) & (depths <= high)).sum() for low, high in (X_LINE_ZONE, BASELINE_ZONE))
    share = in_zones / max(len(depths), 1)
    if share > EUROPEAN_SHARE:
        return Category.EUROPEAN
    return Category.ORIENTAL if share >= ORIENTAL_SHARE else None


def optical_densities(lines: Sequence[Marks]) -> tuple[Vectors, Vectors]:
    """Section 1.1.2: Spitz's histogram of cell densities, and the mean and variance of Lee's densities."""
    cells = [line.strip.ink[:, cell.left : cell.right] > 0 for line in lines for cell in line.characters]
    plain = np.array([cell.mean() for cell in cells])
    runs = np.array([((cell[1:] & ~cell[:-1]).sum() + cell[0].sum()) / cell.shape[1] for cell in cells])
    histogram = np.histogram(plain.clip(max=DENSITY_BINS[-1]), DENSITY_BINS)[0] / len(cells)
    return histogram, np.array([np.mean(plain * runs), np.var(plain * runs)])
