"""The `auto` engine for pen strokes."""

from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recognizer
from datasets.syllable import synthetic_hands
from recognizer.hangeul import jamo
from recognizer.pen import stroke_order
from recognizer.pen.ink import draw, normalize, resample
from recognizer.pen.templates import write

syllables = st.integers(0, jamo.SYLLABLE_COUNT - 1).map(lambda index: chr(jamo.FIRST_SYLLABLE + index))


def scrawled(text, seed):
    return [np.column_stack([s.real, s.imag]) for s in synthetic_hands.write(text, Random(seed), {})]


def best(ink):
    return "".join(candidate.text for candidate in recognizer.recognize_ink(ink, top=1))


@settings(max_examples=25)
@given(syllables, st.integers(0, 1000), st.sampled_from([2**-10, 1, 2**12]))
def test_order_direction_and_scale_change_nothing(text, seed, scale):
    ink, rng = scrawled(text, seed), Random(seed)
    altered = [scale * stroke[:: rng.choice((1, -1))] for stroke in rng.sample(ink, len(ink))]
    assert recognizer.recognize_ink(altered) == recognizer.recognize_ink(ink)


@pytest.mark.parametrize("step", [0.003, 0.06])
def test_the_sampling_rate_does_not_matter(step):
    texts = "한글뷁꽃앉ㅋㅏ"
    assert "".join(best([resample(stroke, step) for stroke in write(text)]) for text in texts) == texts


@pytest.mark.parametrize("text", "한국과닭뭐")
def test_the_taught_order_is_recovered(text):
    taught = normalize(write(text))
    recovered = stroke_order.in_writing_order(stroke_order.canonical(taught[::-1]), text)
    assert np.allclose([stroke.mean(axis=0) for stroke in recovered], [s.mean(axis=0) for s in taught])


def test_the_stroke_methods_are_asked_when_the_picture_is_in_doubt():
    def doubtful(ink):
        return 0.1 < recognizer.recognize(draw(ink, 128, 3))[0].score < 0.6

    ink = next(filter(doubtful, (scrawled("뷂", seed) for seed in range(200))))
    assert "substroke matching read" in recognizer.explain_ink(ink)[-1].caption
    assert "substroke" not in recognizer.explain_ink(write("한"))[-1].caption


def test_nothing_a_dot_and_scribbles_get_no_candidate():
    rng = np.random.default_rng(0)
    inks = [[], [[]], [[[5, 5]]], [[[5, 5], [5, 5]]], *([rng.random((count, 2))] for count in (20, 40, 3000))]
    assert [recognizer.recognize_ink(ink) for ink in inks] == [[]] * len(inks)


@settings(max_examples=40)
@given(st.lists(st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 2), max_size=6), max_size=6))
def test_any_strokes_get_ranked_probabilities(ink):
    scores = [candidate.score for candidate in recognizer.recognize_ink(ink)]
    assert scores == sorted(scores, reverse=True) and sum(scores) <= 1 + 1e-6
