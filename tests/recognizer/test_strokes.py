"""Song et al.'s steps, and the stroke-order engine on images."""

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.extra.numpy import array_shapes, arrays

from datasets.pen.examples import aligned_examples, scrawled_examples
from datasets.pen.fitting import fit_knowledge
from recognizer import strokes
from recognizer.hangeul import jamo
from recognizer.pen.ink import draw
from recognizer.pen.templates import forms, write
from recognizer.strokes import knowledge
from recognizer.strokes.reading import ink_segments, search
from recognizer.strokes.skeleton import disassemble_image, preprocess
from tests.drawing import draw_line

# Table 2 of the paper, as the letters are taught.
ORDERS = {
    "ㄱ": "RD", "ㄴ": "DR", "ㄷ": "LR DR", "ㄹ": "RD LR DR", "ㅁ": "UD RD LR", "ㅂ": "UD UD LR LR",
    "ㅅ": "LI RI", "ㅇ": "C", "ㅈ": "RD RI", "ㅊ": "LR RD RI", "ㅋ": "RD LR", "ㅌ": "LR LR DR",
    "ㅍ": "LR UD UD LR", "ㅎ": "LR LR C", "ㅏ": "UD LR", "ㅑ": "UD LR LR", "ㅓ": "LR UD", "ㅕ": "LR LR UD",
    "ㅗ": "UD LR", "ㅛ": "UD UD LR", "ㅜ": "LR UD", "ㅠ": "LR UD UD", "ㅡ": "LR", "ㅣ": "UD",
    "ㅐ": "UD LR UD", "ㅒ": "UD LR LR UD", "ㅔ": "LR UD UD", "ㅖ": "LR LR UD UD",
}  # fmt: skip


def best(gray):
    return "".join(candidate.text for candidate in strokes.recognize(np.asarray(gray), 1))


def kinds(segments):
    return " ".join(segment.kind for segment in segments)


def test_letters_come_apart_as_in_table_2_and_each_order_has_a_rule():
    assert {letter: kinds(ink_segments(forms(letter)[0].strokes)) for letter in ORDERS} == ORDERS
    assert set(ORDERS.items()) <= {
        (rule.letter, " ".join(rule.kinds)) for rule in knowledge.load("ink").rules
    }


def test_the_papers_example_is_taken_apart_from_the_upper_left():
    mask, skeleton = preprocess(draw(write("홍"), 200, 6))
    assert mask.shape == (82, 82)
    assert sorted(kinds(disassemble_image(mask, skeleton)).split()) == ["C", "C", "LR", "LR", "LR", "UD"]
    assert kinds(disassemble_image(*preprocess(draw(write("기"), 200, 6)))) == "RD UD"


def test_printed_names_are_read():
    names = list("김이박최정강조윤장임한오서신권황안송홍설봉영수희준")
    assert [best(draw_line(text, size=96)) for text in names] == names


def test_double_and_compound_jamo_are_read():
    texts = list("까또뿌씨짜와왜외워웨위의몫앉많닭삶값밖있")
    assert [best(draw_line(text, size=96)) for text in texts] == texts


def test_a_vowel_run_into_the_side_of_its_final():
    ink = [*write("김")[:1], np.array([[0.9, 0], [0.9, 1], [0.25, 1], [0.25, 0.65], [0.9, 0.65]])]
    assert best(draw(ink, 160, 5)) == "김"


def test_a_rising_hand():
    assert best(draw([stroke @ [[1, -0.45], [0, 1]] for stroke in write("동")], 128, 3)) == "동"


def test_the_legs_of_siot_are_not_taken_for_slant():
    assert best(draw_line("ㅅ", size=96)) == "ㅅ"


def test_light_ink_on_a_dark_ground():
    assert best(255 - draw(write("박"), 128, 4)) == "박"


@pytest.mark.parametrize(
    "gray",
    [
        np.full((64, 64), 255, np.uint8),
        np.zeros((1, 1), np.uint8),
        np.random.default_rng(0).integers(0, 256, (300, 300), np.uint8),
        cv2.circle(np.full((64, 64), 255, np.uint8), (32, 32), 20, 0, -1),
        draw([np.random.default_rng(0).random((30, 2))], 128),
    ],
    ids=["blank", "one pixel", "noise", "solid patch", "scribble"],
)
def test_what_is_no_syllable_gets_no_candidates_and_can_be_explained(gray):
    assert strokes.recognize(gray) == []
    assert [figure.title for figure in strokes.explain(gray)] == ["Thinning", "Elementary segments"]


@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=14)))
def test_any_image_gets_hangeul_or_nothing(gray):
    assert all(jamo.is_syllable(one.text) or one.text in jamo.LONE_JAMO for one in strokes.recognize(gray))


def test_the_explanation_numbers_the_segments_and_names_the_rules():
    segments, assembly = strokes.explain_ink(write("강"))
    assert all(f">{label}<" in segments.svg for label in ("1 RD", "2 UD", "3 LR", "4 C"))
    assert assembly.title == "Assembly: 강"
    assert "ㅏ is 2 UD, 3 LR, by the rule UD LR." in assembly.caption


def test_rules_can_be_fitted_again():
    fitted = fit_knowledge(list(scrawled_examples(150, np.random.default_rng(0))))
    assert search(ink_segments(write("봄")), "ink", fitted).readings[0].text == "봄"
    sample = "봄", disassemble_image(*preprocess(draw(write("봄"), 128, 3)))
    assert [example.letter for example in aligned_examples([sample], fitted)] == ["ㅂ", "ㅗ", "ㅁ"]
