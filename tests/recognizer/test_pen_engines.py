"""What the stroke-order and substroke engines both promise for ink."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from datasets.pen.hands import random_syllable, scrawl
from recognizer import strokes, substrokes
from recognizer.hangeul import jamo
from recognizer.pen.ink import InkError
from recognizer.pen.templates import write

pytestmark = pytest.mark.parametrize("engine", [strokes, substrokes], ids=["strokes", "substrokes"])

EVERY_JAMO = [jamo.from_indices(i % 19, i % 21, i) for i in range(28)]


def best(engine, ink):
    return "".join(candidate.text for candidate in engine.recognize_ink(ink, 1))


def test_every_initial_vowel_and_final_is_read(engine):
    assert [best(engine, write(text)) for text in EVERY_JAMO] == EVERY_JAMO


def test_lone_jamo_are_read(engine):
    lone = list("ㄱㄴㄹㅂㅇㅎㅏㅓㅗㅠㅡㅣ")
    assert [best(engine, write(text)) for text in lone] == lone


def test_unsteady_hands_are_mostly_read(engine):
    rng = np.random.default_rng(7)
    texts = [random_syllable(rng) for _ in range(40)]
    inks = ([stroke for _, ink in scrawl(text, rng) for stroke in ink] for text in texts)
    assert sum(best(engine, ink) == text for ink, text in zip(inks, texts, strict=True)) >= 32


@pytest.mark.parametrize(("scale", "shift"), [(1e-4, 0), (300, -5000), (1e6, 1e9)])
def test_size_and_place_do_not_matter(engine, scale, shift):
    assert best(engine, [stroke * scale + shift for stroke in write("값")]) == "값"


def test_candidates_are_distinct_ranked_shares(engine):
    candidates = engine.recognize_ink(write("한"), 8)
    scores = [candidate.score for candidate in candidates]
    assert len({candidate.text for candidate in candidates}) == 8
    assert scores == sorted(scores, reverse=True)
    assert 0.5 < sum(scores) <= 1 + 1e-9


@pytest.mark.parametrize(
    "ink",
    [
        [],
        [[[5, 5]]],
        [[[5, 5]] * 9],
        [np.random.default_rng(0).random((20, 2))],
        [np.random.default_rng(0).random((50_000, 2))],
        np.random.default_rng(0).random((900, 2, 2)),
    ],
    ids=["empty", "dot", "resting pen", "scribble", "endless scribble", "haystack"],
)
def test_what_is_no_syllable_gets_no_candidates_and_can_be_explained(engine, ink):
    assert engine.recognize_ink(ink) == []
    assert ElementTree.fromstring(engine.explain_ink(ink)[0].svg).tag.endswith("svg")


def test_malformed_strokes_are_a_clear_error(engine):
    with pytest.raises(InkError, match="point 2 of stroke 1"):
        engine.recognize_ink([np.array([[0, 0], [np.nan, 1]])])


coordinates = st.integers(0, 9) | st.floats(-1e9, 1e9)


@pytest.mark.filterwarnings("error")
@settings(max_examples=80)
@given(ink=st.lists(st.lists(st.tuples(coordinates, coordinates), max_size=6), max_size=6))
def test_any_ink_gets_hangeul_or_nothing(engine, ink):
    for candidate in engine.recognize_ink(ink):
        assert jamo.is_syllable(candidate.text) or candidate.text in jamo.LONE_JAMO
        assert 0 <= candidate.score <= 1
    assert all(ElementTree.fromstring(figure.svg) is not None for figure in engine.explain_ink(ink))
