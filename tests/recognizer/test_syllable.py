"""The neural engine for single syllables and boxed rows, through the public API."""

import subprocess
import sys
from random import Random
from xml.etree import ElementTree

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from PIL import Image, ImageDraw

import recognizer
from datasets.syllable import augmentation, synthetic_hands
from datasets.syllable.conditions import CONDITIONS, ROW_STYLES, boxed_row, small_scan
from recognizer.hangeul import jamo
from recognizer.pen.ink import draw
from recognizer.pen.templates import write
from recognizer.syllable.engine import FOLDER
from tests.drawing import font_for

# Among them, those whose long outer strokes could pass for a box's rules.
WORDS = "한글값뷁그이으개미므모는닭꽃네왜"


def printed(text, side=80, serif=False, language="ko"):
    image = Image.new("L", (side, side), 255)
    font = font_for(language, round(0.9 * side), serif)
    ImageDraw.Draw(image).text((side / 2, 0.46 * side), text, font=font, anchor="mm")
    return np.array(image)


def best(image):
    return "".join(candidate.text for candidate in recognizer.recognize(image, top=1))


@pytest.mark.parametrize("serif", [False, True])
def test_reads_syllables_from_the_whole_range(serif):
    texts = [chr(jamo.FIRST_SYLLABLE + index) for index in range(0, jamo.SYLLABLE_COUNT, 53)]
    assert len([text for text in texts if best(printed(text, serif=serif)) != text]) <= 1


def test_reads_every_lone_jamo():
    assert [best(printed(text)) for text in jamo.LONE_JAMO] == list(jamo.LONE_JAMO)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_reads_a_syllable_however_it_arrives(condition):
    rng = Random(0)
    assert "".join(best(CONDITIONS[condition](printed(text), rng)) for text in WORDS) == WORDS


@pytest.mark.parametrize(("side", "pen"), [(32, 1), (200, 14), (1500, 1)])
def test_pen_width_does_not_matter(side, pen):
    assert best(draw(write("한"), side, pen)) == "한"


@pytest.mark.parametrize("slant", [-0.4, 0.6])
def test_reads_a_hand_that_leans_far(slant):
    shear = np.array([[1, -slant, 40 + 40 * slant], [0, 1, 0]])
    leaning = [cv2.warpAffine(draw(write(text), 80, 3), shear, (160, 80), borderValue=255) for text in WORDS]
    assert "".join(map(best, leaning)) == WORDS


def test_reads_a_small_blurred_scan():
    rng = Random(0)
    assert "".join(best(small_scan(draw(write(text), 80, 4), 22, rng)) for text in WORDS) == WORDS


def test_a_tight_crop_may_be_light_on_dark():
    crop = CONDITIONS["no margin"]
    assert "".join(best(~crop(printed(text), Random())) for text in WORDS) == WORDS


def test_a_box_is_no_part_of_a_lone_jamo():
    rng = Random(0)
    assert "".join(best(CONDITIONS["in a box"](printed(text), rng)) for text in "ㄱㅇㅎㅌ") == "ㄱㅇㅎㅌ"


def test_a_stroke_may_cross_the_box():
    image = np.pad(printed("수"), 6, constant_values=255)
    image[76:78] = image[:, :2] = 0
    assert best(image) == "수"


@pytest.mark.parametrize("text", "ARgk48&あぬ語漢")
def test_other_scripts_get_no_candidate(text):
    assert recognizer.recognize(printed(text, language="ja")) == []


def test_blank_paper_noise_and_an_empty_box_get_no_candidate():
    rng, blank = np.random.default_rng(0), np.full((90, 90), 255, np.uint8)
    pictures = [
        blank,
        ~blank,
        blank[:1, :1],
        rng.integers(0, 256, (90, 90), np.uint8),
        CONDITIONS["shaded, grainy paper"](blank, Random(0)),
        CONDITIONS["in a box"](blank, Random(0)),
        CONDITIONS["remains of a box"](blank, Random(0)),
        cv2.circle(blank.copy(), (45, 45), 30, 0, -1),
        draw([rng.random((25, 2))], 90),
    ]
    assert [recognizer.recognize(picture) for picture in pictures] == [[]] * len(pictures)


@settings(max_examples=150)
@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=200)), st.integers(1, 20))
def test_any_picture_gets_ranked_probabilities(image, top):
    candidates = recognizer.recognize(image, top=top)
    scores = [candidate.score for candidate in candidates]
    assert len({candidate.text for candidate in candidates}) == len(candidates) <= top
    assert scores == sorted(scores, reverse=True)
    assert all(score > 0 for score in scores) and sum(scores) <= 1 + 1e-6


def test_many_pictures_read_as_each_does_alone():
    rng = Random(0)
    pictures = [alter(printed(text), rng) for text in "한므Rㄱ" for alter in CONDITIONS.values()]
    pictures += [
        augmentation.distort(synthetic_hands.draw(synthetic_hands.write(text, rng, {}), rng), 2, rng)
        for text in WORDS * 2
    ]
    pictures.insert(7, np.zeros((9, 9), np.uint8))
    for picture, found in zip(pictures, recognizer.recognize_many(iter(pictures)), strict=True):
        alone = {candidate.text: candidate.score for candidate in recognizer.recognize(picture)}
        assert {candidate.text: candidate.score for candidate in found} == pytest.approx(alone, rel=1e-3)
    assert recognizer.recognize_many([]) == []


def test_scores_are_probabilities():
    rng, texts = Random(1), [chr(jamo.FIRST_SYLLABLE + index) for index in range(0, jamo.SYLLABLE_COUNT, 29)]
    inks = [
        augmentation.distort(synthetic_hands.draw(synthetic_hands.write(text, rng, {}), rng), 1.3, rng)
        for text in texts
    ]
    said = [
        (found[0], text)
        for ink, text in zip(inks, texts, strict=True)
        if (found := recognizer.recognize(ink))
    ]
    scores, right = np.array([(best.score, best.text == text) for best, text in said]).T
    assert abs(scores.mean() - right.mean()) < 0.05
    assert right[scores > 0.95].mean() > 0.95 > 0.75 > right[scores < 0.7].mean()


def test_takes_colour_transparent_and_deep_images():
    gray = printed("글")
    transparent = np.dstack([0 * gray] * 3 + [~gray])
    images = [np.dstack([gray] * 3), transparent, Image.fromarray(gray).convert("1", dither=0)]
    images.append(Image.fromarray(gray.astype(np.uint16) * 200 + 9000))
    assert [best(image) for image in images] == ["글"] * 4


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recognizer.recognize(np.zeros((9, 9))), "8-bit"),
        (lambda: recognizer.recognize("han.png"), "Pillow image"),
        (lambda: recognizer.recognize(printed("가"), "auto"), "neural, graph, strokes"),
        (lambda: recognizer.recognize(printed("가"), top=0), "at least 1"),
        (lambda: recognizer.recognize_cells(printed("가"), 50), "cannot hold 50"),
        (lambda: recognizer.recognize_ink([[[0, 0]]], "neural"), "auto, substrokes, strokes"),
    ],
)
def test_a_wrong_call_says_what_is_expected(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("style", ROW_STYLES)
@pytest.mark.parametrize("side", [48, 240])
def test_reads_a_row_of_boxes(style, side):
    names = ["이", "미", "", "그", "홍", ""]
    row = boxed_row([printed(text, side) if text else None for text in names], side, style, Random(1))
    cells = recognizer.recognize_cells(row, len(names), top=1)
    assert ["".join(candidate.text for candidate in cell.candidates) for cell in cells] == names
    assert [cell.empty for cell in cells] == [not text for text in names]
    assert [cell.right for cell in cells[:-1]] == [cell.left for cell in cells[1:]]


def test_explains_each_jamo():
    figures = recognizer.explain(printed("값"))
    assert [figure.title[-1] for figure in figures[-3:]] == ["ㄱ", "ㅏ", "ㅄ"]
    assert all(ElementTree.fromstring(figure.svg).tag.endswith("svg") for figure in figures)


def test_the_networks_are_small():
    assert 0 < sum(file.stat().st_size for file in FOLDER.glob("*.onnx")) <= 5_000_000


def test_public_names_load_on_first_use():
    code = "import recognizer, sys; assert 'numpy' not in sys.modules; from recognizer import *"
    subprocess.run([sys.executable, "-c", code], check=True)
