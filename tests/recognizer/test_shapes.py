from xml.etree import ElementTree

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import recognizer
from recognizer import shapes
from recognizer.imaging.thresholding import binarize
from tests.drawing import draw_line

POINTS = st.tuples(st.integers(0, 95), st.integers(0, 95))


def drawn(*strokes, pen=5):
    image = np.zeros((96, 96), np.uint8)
    cv2.polylines(image, [np.array(stroke, np.int32) for stroke in strokes], False, 1, pen)
    return image > 0


def kinds(found):
    return sorted((junction.kind, junction.found_in_pass) for junction in found.junctions)


def assert_restores(ink):
    parts = recognizer.decompose(ink).parts
    assert (sum(parts, np.zeros(ink.shape, int)) == ink).all()
    assert all(cv2.connectedComponents(part.astype(np.uint8))[0] == 2 for part in parts)


@settings(max_examples=60)
@given(st.lists(st.lists(POINTS, min_size=2, max_size=4), min_size=1, max_size=5), st.integers(1, 9))
def test_connected_parts_restore_any_strokes_exactly(strokes, pen):
    assert_restores(drawn(*strokes, pen=pen))


@settings(max_examples=80)
@given(arrays(bool, st.tuples(st.integers(1, 16), st.integers(1, 16))))
def test_connected_parts_restore_any_pixels_exactly(ink):
    assert_restores(ink)


def test_hairlines_and_specks_of_a_large_image_are_kept():
    ink = np.zeros((1500, 1200), bool)
    ink[100:1400, 200:300] = ink[700, 300:1100] = ink[5, 5] = True
    assert_restores(ink)


@pytest.mark.parametrize("size", [48, 160, 400])
def test_ga_has_four_parts_at_any_size(size):
    image = draw_line("가", size=size)
    found = recognizer.decompose(image)
    assert len(found) == 4
    assert [kind for kind, _ in kinds(found)] == ["B", "T"]
    assert ((found.labels > 0) == binarize(np.asarray(image))).all()


def test_the_first_pass_parts_a_stem_from_its_bar_and_cuts_a_corner():
    ink = np.zeros((96, 96), bool)
    ink[0:6, 0:96] = ink[0:96, 45:51] = True
    found = recognizer.decompose(ink)
    assert kinds(found) == [("T", 1)]
    assert found.labels[2, 0] == found.labels[2, 95] != found.labels[90, 48]
    ink[0:6, 51:] = False
    assert kinds(recognizer.decompose(ink)) == [("B", 1)]


def test_the_second_pass_gives_three_slanting_strokes_a_joint_part():
    found = recognizer.decompose(
        drawn([(48, 48), (48, 92)], [(48, 48), (8, 20)], [(48, 48), (88, 20)], pen=8)
    )
    assert kinds(found) == [("joint", 2)]
    assert len({found.labels[y, x] for x, y in [(48, 48), (48, 90), (10, 21), (86, 21)]}) == len(found) == 4


def test_a_ring_falls_into_a_few_arcs():
    ring = cv2.circle(np.zeros((96, 96), np.uint8), (48, 48), 42, 1, 6) > 0
    assert 4 <= len(recognizer.decompose(ring)) <= 6


def test_a_file_is_read_and_a_blank_has_no_parts(tmp_path):
    draw_line("노", size=96).save(tmp_path / "no.png")
    assert len(recognizer.decompose(tmp_path / "no.png")) == 4
    assert recognizer.decompose(np.full((20, 20), 255, np.uint8)).parts == []


def test_other_arrays_are_refused():
    with pytest.raises(ValueError, match="8-bit grey or of booleans"):
        recognizer.decompose(np.zeros((20, 20)))


def test_the_figures_number_the_parts():
    figures = shapes.explain(np.asarray(draw_line("가", size=96)))
    pictures = [ElementTree.fromstring(figure.svg) for figure in figures]
    assert [text.text for text in pictures[-1].iterfind("{*}text")] == ["1", "2", "3", "4"]
