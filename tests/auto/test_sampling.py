"""The order in which a page's lines are sampled."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from docsort.auto import sampling
from docsort.layout import Layout
from docsort.types import Direction, Line


@given(st.integers(1, 6), st.integers(2, 9), st.randoms())
def test_the_first_pieces_meet_every_tenth_of_a_page_and_the_rest_cover_it_once(rows, pieces_a_row, rng):
    length = 20 * sampling.PIECE_LENGTH * pieces_a_row
    lines = [Line(np.array([[0, 30 * row], [length, 30 * row]], np.float32), 20) for row in range(10 * rows)]
    rng.shuffle(lines)
    starts = [
        piece.spine[0].tolist() for piece in sampling.pieces(Layout(tuple(lines), 20, Direction.HORIZONTAL))
    ]
    assert len(starts) == len(set(map(tuple, starts))) == len(lines) * pieces_a_row
    met = {round(y / 30) for _, y in starts[: sampling.BANDS]}
    assert all(met.intersection(range(top, top + rows)) for top in range(9 * rows + 1))
