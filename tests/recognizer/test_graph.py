import json
from xml.etree import ElementTree

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFont

from recognizer import graph
from recognizer.graph import references
from recognizer.graph.engine import analyse
from recognizer.graph.lines import build_graph
from recognizer.graph.linetypes import TYPES, line_type
from recognizer.graph.structure import isomorphism, structure_of
from recognizer.hangeul.jamo import LONE_JAMO, is_syllable
from recognizer.imaging import drawing
from tests.drawing import draw_line

UNREAD = "\N{REPLACEMENT CHARACTER}"
POINTS = st.tuples(st.integers(0, 99), st.integers(0, 99))


def unseen(text, face="gulim"):
    """In a Baekmuk face, from which no reference comes."""
    image = Image.new("L", (200, 200), 255)
    font = ImageFont.truetype(f"/usr/share/fonts/truetype/baekmuk/{face}.ttf", 160)
    ImageDraw.Draw(image).text((100, 100), text, font=font, fill=0, anchor="mm")
    return np.array(image)


def drawn(*strokes, pen=4):
    image = np.full((100, 100), 255, np.uint8)
    return cv2.polylines(image, [np.array(stroke, np.int32) for stroke in strokes], False, 0, pen)


def best(gray):
    return "".join(candidate.text for candidate in graph.recognize(gray, 1))


def line_text(image):
    return "".join(character.text for character in graph.read_line(np.asarray(image)))


@pytest.mark.parametrize("face", ["dotum", "gulim", "batang"])
def test_every_lone_jamo_is_read(face):
    assert tuple(best(unseen(jamo, face)) for jamo in LONE_JAMO) == LONE_JAMO


@pytest.mark.parametrize("face", ["gulim", "batang"])
def test_syllables_of_every_layout_are_read(face):
    text = "가노화한글괜뚫쌍의밟"
    assert "".join(best(unseen(syllable, face)) for syllable in text) == text


@pytest.mark.parametrize("syllable", "그거기니근럐랜")
def test_a_syllable_is_not_taken_for_the_lone_jamo_that_it_resembles(syllable):
    assert best(unseen(syllable)) == syllable


def test_jamo_that_cross_in_one_piece_of_ink_are_parted():
    # The paper's hard case: ㄱ stands on a leg of ㅠ, and the legs on the final.
    initial, final = [(20, 5), (68, 5), (68, 38)], [(20, 64), (80, 64), (80, 96)]
    image = drawn(initial, [(4, 38), (96, 38)], [(34, 38), (34, 64)], [(68, 38), (68, 64)], final)
    assert cv2.connectedComponents(255 - image)[0] == 2
    assert best(image) == "귝"


def test_the_shape_decomposition_parts_jamo_that_share_a_line():
    # ㅡ turns into ㅣ without a fork.
    image = drawn([(15, 12), (58, 12), (55, 50)], [(4, 72), (85, 72), (85, 4)])
    assert best(image) == "긔"
    assert "긔" not in [reading.text for reading in analyse(image, shapes=False).readings]


@pytest.mark.parametrize(("gap", "bridges"), [(1, 1), (12, 0)])
def test_only_a_small_gap_is_bridged(gap, bridges):
    mask = np.zeros((96, 96), bool)
    mask[2:94, 20:25] = mask[46:51, 25 + gap : 70] = True
    found = build_graph(mask, None)
    assert len(found.bridges) == bridges
    assert len(structure_of(found.lines).groups) == 2 - bridges


def test_noise_breaks_and_polarity_are_borne():
    image, chance = unseen("물"), np.random.default_rng(0).random((200, 200))
    peppered = np.where(chance < 0.04, 0, np.where(chance > 0.96, 255, image)).astype(np.uint8)
    broken = image.copy()
    broken[:, 80:83] = broken[50:53] = 255
    assert [best(one) for one in (peppered, broken, 255 - image)] == ["물"] * 3


def test_candidates_are_ranked_and_distinct():
    found = graph.recognize(unseen("몽"), 4)
    scores = [candidate.score for candidate in found]
    assert len({candidate.text for candidate in found}) == 4
    assert scores == sorted(scores, reverse=True)
    assert 0.5 < scores[0] <= sum(scores) <= 1


def test_blanks_blots_noise_and_scribbles_get_no_candidates():
    rng, turns = np.random.default_rng(0), np.linspace(0, 30, 400)
    spiral = 50 + 1.5 * turns[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
    images = [
        np.full((1, 1), 255, np.uint8),
        np.zeros((50, 50), np.uint8),
        drawn([(50, 50), (50, 50)], pen=40),
        rng.integers(0, 256, (300, 300), np.uint8),
        drawn(spiral, pen=2),
        *(drawn(rng.integers(5, 95, (corners, 2)), pen=2) for corners in (15, 25, 40, 200)),
    ]
    assert [best(image) for image in images] == [""] * len(images)


@settings(max_examples=60)
@given(st.lists(st.lists(POINTS, min_size=2, max_size=4), min_size=1, max_size=6), st.integers(1, 9))
def test_any_strokes_get_hangeul_or_nothing(strokes, pen):
    found = graph.recognize(drawn(*strokes, pen=pen), 5)
    assert all(is_syllable(one.text) or one.text in LONE_JAMO for one in found)
    assert 0 <= sum(one.score for one in found) <= 1 + 1e-9


LINES = {
    "circle": [*(20 * np.cos(t := np.arange(16) * np.pi / 8) + 9j * np.sin(t)), 20],
    "polygon": [0, 30, 30 + 20j, 20j, 0],
    "horizontal": [0, 30 + 4j],
    "vertical": [0, 4 + 30j],
    "rising": [30j, 30],
    "falling": [0, 30 + 30j],
    "squiggle": [0, 30, 30 + 15j, 15j, 30j, 30 + 30j],
    "left-box": [30, 0, 30j, 30 + 30j],
    "right-box": [0, 30, 30 + 30j, 30j],
    "upper-box": [30j, 0, 30, 30 + 30j],
    "lower-box": [0, 30j, 30 + 30j, 30],
    "top-left-corner": [30, 0, 30j],
    "top-right-corner": [0, 30, 30 + 30j],
    "bottom-left-corner": [0, 30j, 30 + 30j],
    "bottom-right-corner": [30, 30 + 30j, 30j],
    "unknown": [0, 20 + 20j, 40],
}


@pytest.mark.parametrize("name", TYPES)
def test_each_line_type_is_found_from_either_end(name):
    assert line_type(LINES[name]) == line_type(LINES[name][::-1]) == name


def test_isomorphism_heeds_ports_and_bearings_but_not_proportions():
    def vowel(arm, height=30, second_stem=None):
        lines = [[(50, 0), (50, height)], [(50, height), (50, 90)], [(50, height), (50 + arm, height)]]
        lines += [[(second_stem, 0), (second_stem, 90)]] if second_stem else []
        return structure_of([np.array(line, float) for line in lines])

    assert isomorphism(vowel(20), vowel(45, height=70)) == [0, 1, 2]
    assert isomorphism(vowel(20), vowel(-20)) is None
    assert isomorphism(vowel(-20, second_stem=70), vowel(-30, second_stem=90))
    assert isomorphism(vowel(-20, second_stem=70), vowel(-20, second_stem=10)) is None


def test_the_reference_file_round_trips_and_its_version_is_checked(tmp_path):
    references.save(references.load(), path := tmp_path / "references.json")
    assert path.read_bytes() == references.REFERENCES.read_bytes()
    path.write_text(json.dumps({"version": 0}))
    with pytest.raises(ValueError, match="version"):
        references.load(path)


def test_the_figures_colour_each_jamo_and_show_its_reference():
    figures = graph.explain(unseen("한"))
    pictures = {figure.title: ElementTree.fromstring(figure.svg) for figure in figures}
    assert list(pictures) == ["Parts", "Graph", "Jamo of 한", "ㅎ (initial)", "ㅏ (upright)", "ㄴ (final)"]
    colours = {line.get("stroke") for line in pictures["Jamo of 한"].iterfind("{*}polyline")}
    assert len(colours & set(drawing.PALETTE)) == 3


@pytest.mark.parametrize("serif", [False, True])
def test_a_line_is_cut_into_syllables_words_and_marks(serif):
    text = "아이가 놀고, 새가 노래한다."
    assert line_text(draw_line(text, size=48, serif=serif)) == text


def test_a_tilted_underlined_line_is_read_and_its_characters_placed():
    image = draw_line("우리 마을 도서관", size=200).copy()
    ImageDraw.Draw(image).line([(0, image.height - 20), (image.width, image.height - 20)], fill=0, width=6)
    found = graph.read_line(np.asarray(image.rotate(1, Image.Resampling.BICUBIC, fillcolor=255)))
    assert "".join(character.text for character in found) == "우리 마을 도서관"
    assert abs(found[0].left - 100) < 25
    assert abs(found[-1].right - (image.width - 100)) < 25


def test_syllables_that_touch_are_cut_apart():
    cells = [unseen(syllable) for syllable in "고구마"]
    bounds = [cv2.boundingRect((cell < 128).astype(np.uint8)) for cell in cells]
    tight = np.hstack([cell[:, x : x + width] for cell, (x, _, width, _) in zip(cells, bounds, strict=True)])
    assert line_text(np.pad(tight, 20, constant_values=255)) == "고구마"


def test_other_characters_are_marked_unread_and_a_blank_line_is_empty():
    assert line_text(draw_line("하나 + 둘", size=48)) == f"하나 {UNREAD} 둘"
    assert line_text(np.full((40, 300), 255, np.uint8)) == ""
