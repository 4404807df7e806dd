import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from recognizer.imaging.thinning import thin, trace
from recognizer.imaging.thresholding import normalize

MASKS = arrays(bool, st.tuples(st.integers(1, 14), st.integers(1, 14)))


def topology(mask):
    padded = np.pad(mask, 1).astype(np.uint8)
    return cv2.connectedComponents(padded)[0], cv2.connectedComponents(1 - padded, connectivity=4)[0]


@settings(max_examples=150)
@given(MASKS)
def test_thinning_stays_within_the_ink_and_keeps_its_pieces_and_holes(mask):
    skeleton = thin(mask)
    assert not (skeleton & ~mask).any()
    assert topology(skeleton) == topology(mask)


@settings(max_examples=150)
@given(MASKS, st.floats(0.5, 6))
def test_lines_cover_the_skeleton_and_pruning_loses_no_piece(mask, spur):
    skeleton = thin(mask)

    def drawn(lines):
        image = np.zeros_like(skeleton)
        for line in lines:
            assert (np.abs(np.diff(line, axis=0)).max(axis=1) == 1).all()
            image[line[:, 1].astype(int), line[:, 0].astype(int)] = True
        return image

    assert (drawn(trace(skeleton)) == skeleton).all()
    assert topology(drawn(trace(skeleton, spur)))[0] == topology(skeleton)[0]


def test_a_t_is_three_lines_that_share_a_point():
    mask = np.zeros((40, 40), bool)
    mask[5:10, 2:38] = mask[5:36, 18:23] = True
    lines = trace(thin(mask), spur=3)
    assert len(lines) == 3
    assert set.intersection(*({tuple(line[0]), tuple(line[-1])} for line in lines)) == {(20, 7)}


def test_normalizing_ignores_polarity_specks_and_pinholes():
    clean = np.full((100, 100), 255, np.uint8)
    clean[20:80, 20:30] = clean[70:80, 20:60] = 0
    dirty = clean.copy()
    dirty[2:4, 95:97], dirty[50, 25] = 0, 255
    assert normalize(clean, 64).sum() == 60 * 10 + 10 * 30
    assert (normalize(255 - dirty, 64) == normalize(clean, 64)).all()


def test_a_colour_array_is_refused():
    with pytest.raises(ValueError, match="8-bit grey"):
        normalize(np.zeros((9, 9, 3), np.uint8), 64)
