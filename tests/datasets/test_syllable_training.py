"""The parts of the syllable network's training that need neither torch nor fetched fonts."""

from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import recognizer
from datasets.syllable import pieces, sources, synthetic_hands
from datasets.syllable.movement import in_one_movement
from recognizer.hangeul import jamo
from recognizer.syllable.labels import OUTPUTS, TEXTS, UNUSED, probabilities, targets
from tests.recognizer.test_syllable import printed


@given(st.sampled_from(TEXTS) | st.sampled_from([*jamo.LONE_JAMO, ""]))
def test_outputs_at_their_targets_spell_the_text(text):
    parts = [
        20.0 * (np.arange(size) == target) * (target != UNUSED)
        for size, target in zip(OUTPUTS, targets(text), strict=True)
    ]
    (odds,) = probabilities(np.concatenate(parts, dtype=np.float32)[None])
    assert TEXTS[odds.argmax()] == text and np.isclose(odds.sum(), 1)


@pytest.mark.parametrize("flowing_share", [0, 1])
def test_invented_hands_are_legible(flowing_share):
    rng, texts = Random(0), TEXTS[:-1:97]
    said = [
        recognizer.recognize(synthetic_hands.draw(synthetic_hands.write(text, rng, {}, flowing_share), rng))
        for text in texts
    ]
    assert np.mean([text in [c.text for c in found] for text, found in zip(texts, said, strict=True)]) > 0.95


@given(st.integers(0, 10_000))
def test_a_fast_hand_leaves_no_ligature_where_the_pen_must_lift(seed):
    """A line down from the bar of ㅡ would make it ㅜ."""
    bar, final = [0, 0.5 + 0j], [0.4 + 0.2j, 0.4 + 0.6j]
    upper, lower = in_one_movement([bar, final], {1}, Random(seed))
    assert upper.imag.max() < 0.07 and lower.imag.min() > 0.13


def test_recombined_jamo_read_as_their_label():
    cuts = [pieces.cut(sources.Sample(sources.centred(~printed(text)), text)) for text in "강날밈집"]
    recombine, rng = pieces.Recombiner(cuts), Random(0)
    samples = [sample for _ in range(30) if (sample := recombine(rng))]
    assert len({sample.text for sample in samples}) > 10
    assert np.mean([recognizer.recognize(sample.ink)[0].text == sample.text for sample in samples]) > 0.9
