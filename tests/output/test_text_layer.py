"""The text layer in poppler, pdfium and pdf.js, from lines whose true places are known."""

import math

import pikepdf
import pypdfium2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from docsort.output.geometry import turned_size
from docsort.output.layer_font import width_in_ems
from docsort.output.text_layer import Layer, add_text_layers, placement
from docsort.types import Box, Direction, TextLine, Word
from reports.measure.viewers import VIEWERS
from tests.drawing import page_text
from tests.pdfs import phrases_found, shown, tidy, word_boxes

SIZE, HEIGHT, POINTS_A_PIXEL = (1600, 1800), 32, 0.36
KOREAN, JAPANESE = page_text("ko", 8, 28), page_text("ja", 6, 20)
LEFTWARDS = ["שלום עולם גדול ויפה", "مرحبا بالعالم الكبير جدا"]


def lines_of(rows, *, angle=0, gap=0.35, vertical=False, leftwards=False):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    lines = []
    for place, row in enumerate(rows):
        start, top, words = -500, 48 * place - 300, []
        for text in row.split():
            end = start + width_in_ems(text) * HEIGHT
            corners = [(-x if leftwards else x, y) for x in (start, end) for y in (top, top + HEIGHT)]
            corners = [(-y, x) if vertical else (x, y) for x, y in corners]
            xs, ys = zip(
                *((800 + x * cos + y * sin, 900 - x * sin + y * cos) for x, y in corners), strict=True
            )
            words.append(Word(Box(*map(round, (min(xs), min(ys), max(xs), max(ys)))), text, 1.0))
            start = end + gap * HEIGHT
        direction = Direction.VERTICAL if vertical else Direction.HORIZONTAL
        box = Box.around(word.box for word in words)
        lines.append(TextLine(box, None, row, 1.0, tuple(words), direction, angle % 360))
    return lines


def write(path, pages):
    """Each page is its lines and its /Rotate; its box does not start at the origin."""
    with pikepdf.new() as pdf:
        layers = []
        for lines, rotation in pages:
            width, height = (side * POINTS_A_PIXEL for side in turned_size(SIZE, rotation))
            sheet = pdf.add_blank_page()
            sheet.MediaBox, sheet.Rotate = (box := [30, -50, 30 + width, height - 50]), rotation
            layers.append(Layer(sheet, lines, placement(SIZE, box, rotation)))
        add_text_layers(pdf, layers)
        pdf.save(path)
    return path


CASES = {
    "plain": (KOREAN, {}, 0),
    "skewed": (KOREAN, {"angle": 2}, 0),
    "skewed the other way": (KOREAN, {"angle": -2}, 0),
    "words that touch": (KOREAN, {"gap": 0}, 0),
    "upside down": (KOREAN, {"angle": 180}, 0),
    "on a turned page": (KOREAN, {"angle": 1}, 90),
    "vertical": (KOREAN, {"vertical": True}, 0),
    "vertical, skewed and turned": (KOREAN, {"vertical": True, "angle": 2}, 270),
    "Japanese, skewed": (JAPANESE, {"angle": 2}, 0),
    "Japanese, vertical": (JAPANESE, {"vertical": True}, 0),
    "right to left": (LEFTWARDS, {"leftwards": True}, 0),
    "rare and narrow": (["𠮷田 (a) \\ 가 나 다", "ii ii 11 żółć ß"], {}, 180),
}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    pages = [(lines_of(rows, **layout), rotation) for rows, layout, rotation in CASES.values()]
    return write(tmp_path_factory.mktemp("layer") / "cases.pdf", pages)


@pytest.mark.parametrize("viewer", VIEWERS)
def test_copied_text_is_whole_and_in_reading_order(cases, viewer):
    copied = dict(zip(CASES, map(tidy, VIEWERS[viewer](cases)), strict=True))
    assert copied == {name: tidy(" ".join(rows)) for name, (rows, _, _) in CASES.items()}


@pytest.mark.parametrize("name", ["plain", "skewed", "on a turned page", "vertical"])
def test_selecting_a_word_highlights_that_word(cases, name):
    rows, layout, _ = CASES[name]
    words = [word for line in lines_of(rows, **layout) for word in line.words]
    found = word_boxes(cases, list(CASES).index(name) + 1)
    slack = HEIGHT * (0.5 if "angle" in layout else 0.05)
    for word, (text, box) in zip(words, found, strict=True):
        assert text == word.text
        assert [value / POINTS_A_PIXEL for value in box] == pytest.approx(word.box, abs=slack)


def test_pdfium_highlights_the_place_of_a_phrase(cases):
    first, second = lines_of(KOREAN)[2].words[1:3]
    text = pypdfium2.PdfDocument(cases)[0].get_textpage()
    start, length = text.search(f"{first.text} {second.text}").get_next()
    boxes = [text.get_charbox(index) for index in (start, start + length - 1)]
    left, top = (boxes[0][0] - 30) / POINTS_A_PIXEL, SIZE[1] - (boxes[0][3] + 50) / POINTS_A_PIXEL
    right, bottom = (boxes[1][2] - 30) / POINTS_A_PIXEL, SIZE[1] - (boxes[1][1] + 50) / POINTS_A_PIXEL
    assert (left, top, right, bottom) == pytest.approx(Box.around([first.box, second.box]), abs=2)


@pytest.mark.parametrize("viewer", VIEWERS)
def test_steep_lines_keep_their_phrases(tmp_path, viewer):
    layouts = [{"angle": 4}, {"angle": -6}, {"angle": 40}, {"angle": 10, "vertical": True}]
    path = write(tmp_path / "steep.pdf", [(lines_of(KOREAN, **layout), 0) for layout in layouts])
    assert [phrases_found(text, KOREAN) for text in VIEWERS[viewer](path)] == [1] * len(layouts)


def test_the_text_is_invisible(cases):
    assert shown(cases).getextrema() == ((255, 255),) * 3


corners = st.integers(0, 1500)
boxes = st.builds(lambda x, y, w, h: Box(x, y, x + w, y + h), corners, corners, *[st.integers(0, 99)] * 2)
words = st.builds(Word, boxes, st.text("가a田.", min_size=1, max_size=12), st.just(1.0))


@settings(max_examples=60)
@given(
    st.lists(words, min_size=1, max_size=4), st.floats(0, 360, exclude_max=True), st.sampled_from(Direction)
)
def test_no_boxes_are_so_odd_that_a_character_is_lost(tmp_path_factory, words, angle, direction):
    text = " ".join(word.text for word in words)
    line = TextLine(Box.around(word.box for word in words), None, text, 1.0, tuple(words), direction, angle)
    with pikepdf.open(write(tmp_path_factory.getbasetemp() / "odd.pdf", [([line], 0)])) as pdf:
        steps = [(str(step.operator), step.operands) for step in pikepdf.parse_content_stream(pdf.pages[0])]
        assert sum(len(bytes(operands[0])) for name, operands in steps if name == "Tj") == 2 * len(text)
        assert all(operands[0] > 0 for name, operands in steps if name == "Tz")
