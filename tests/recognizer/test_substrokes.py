"""Kim et al.'s steps, and cursive ink."""

import numpy as np
import pytest

from datasets.pen.hands import run_together
from recognizer import substrokes
from recognizer.pen.ink import resample
from recognizer.pen.templates import fit, forms, round_corners, write
from recognizer.substrokes.cutting import STEP, Cut, cut_ink, cut_stroke
from recognizer.substrokes.features import breaks_merging, features

T = np.linspace(0, 1, 200)


def best(ink):
    return substrokes.recognize_ink(ink, 1)[0].text


def arc(turns):
    """Anticlockwise on the page."""
    return 0.3 * np.column_stack([np.cos(2 * np.pi * turns * T), -np.sin(2 * np.pi * turns * T)])


def pieces(points):
    return cut_stroke(resample(np.array(points, float), STEP), at_bends=False)


@pytest.mark.parametrize(
    ("points", "cuts"),
    [
        ([[0, 0], [1, 0.1]], []),
        (arc(0.9), []),
        ([[0, 0], [1, 0], [1, 1]], [Cut.TURN]),
        (np.column_stack([T, 0.2 * np.sin(2 * np.pi * T)]), [Cut.INFLECTION]),
        (arc(1.5), [Cut.ROTATION]),
    ],
)
def test_the_three_cutting_conditions(points, cuts):
    assert [piece.cut for piece in pieces(points)[:-1]] == cuts


def test_merging_passes_corners_but_not_a_change_of_side():
    assert not breaks_merging(pieces([[1, 0], [0, 0], [0, 1], [1, 1]]))
    assert breaks_merging(pieces([[0, 0], [1, 0], [0, 1], [1, 1]]))


def test_curvature_is_signed_and_nothing_for_a_line():
    line = np.column_stack([T, T])
    assert features(arc(0.75))[0] == pytest.approx(-features(arc(0.75)[::-1])[0])
    assert features(arc(0.75))[0] > features(arc(0.4))[0] > 0
    assert features(line)[0] == pytest.approx(0, abs=1e-6)


def test_a_hook_is_taken_off_but_a_short_arm_is_kept():
    assert len(cut_ink([np.array([[0.04, 0.03], [0, 0], [0, 1]])])) == 1
    assert len(cut_ink([np.array([[0.15, 0], [0, 0], [0, 1]])])) == 2


def test_hooks_on_every_stroke_change_nothing():
    hooked = [np.vstack([s[0] + (-0.03, 0.03), s, s[-1] + (-0.03, -0.03)]) for s in write("님")]
    assert best(hooked) == "님"


@pytest.mark.parametrize("text", "가한글을조국어는문학왕닭")
def test_a_pen_that_never_lifts(text):
    (line,) = run_together(write(text))
    assert best([line]) == text
    assert best([round_corners(resample(line, 0.05))]) == text


def test_a_ligature_may_be_left_out():
    """The stem of ㅜ runs straight on into ㄴ."""
    ink = [
        *write("문")[:3],
        [[0, 0.45], [1, 0.45]],
        [[0.45, 0.45], [0.42, 0.66], [0.2, 0.75], [0.2, 1], [0.85, 1]],
    ]
    assert best(ink) == "문"


def test_every_cursive_form_of_rieul():
    for form in forms("ㄹ"):
        assert best([*write("달")[:4], *fit(form.strokes, (0.25, 0.65, 0.9, 1))]) == "달"


def test_the_explanation_shows_each_letter_beside_its_model():
    titles = [figure.title for figure in substrokes.explain_ink(run_together(write("한")))]
    assert titles == [
        "Substrokes",
        "Letters and ligatures: 한",
        *(f"Matched substrokes: {one}" for one in "ㅎㅏㄴ"),
    ]
