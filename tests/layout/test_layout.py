import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageOps

from docsort.layout import cut_line
from docsort.layout.finder import find_lines
from docsort.layout.profiles import find_most_lines
from tests.drawing import draw_line, draw_page, font_for

both_ways = pytest.mark.parametrize("find", [find_lines, find_most_lines])


def lines_of(image, find=find_lines):
    return sorted(find(np.asarray(image)).lines, key=lambda line: line.spine[0, 1])


@both_ways
@pytest.mark.parametrize("language", ["ko", "zh-Hant", "en", "ru"])
@pytest.mark.parametrize("size", [11, 32, 90])
def test_each_line_is_found_once_at_any_resolution(find, language, size):
    layout = find(np.asarray(draw_page(language, lines=8, size=size)))
    assert len(layout.lines) == 8
    assert 0.55 * size < layout.text_size < 1.15 * size


@both_ways
@settings(max_examples=12)
@given(skew=st.integers(-15, 15))
def test_lines_follow_the_skew(find, skew):
    lines = lines_of(draw_page("ko", lines=6, skew=skew), find)
    assert len(lines) == 6
    for line in lines:
        dx, dy = line.spine[-1] - line.spine[0]
        assert np.degrees(np.arctan2(-dy, dx)) == pytest.approx(skew, abs=1)


@both_ways
def test_vertical_writing_gives_lines_that_run_down(find):
    layout = find(np.asarray(draw_page("ja", lines=7, vertical=True)))
    assert layout.direction == "vertical"
    assert [line.runs_down for line in layout.lines] == [True] * 7


def test_columns_stay_apart():
    column = ImageOps.crop(draw_page("zh-Hans", columns=14), 64)
    page = Image.new("L", (2 * column.width + 140, column.height + 100), 255)
    for left in (50, column.width + 90):
        page.paste(column, (left, 50))
    lines = lines_of(page)
    assert len(lines) == 24
    assert max(line.length for line in lines) < 1.05 * column.width


def test_table_cells_are_lines_of_their_own_and_rules_are_none():
    page = Image.new("L", (760, 400), 255)
    draw = ImageDraw.Draw(page)
    for left in range(40, 700, 220):
        for top in range(40, 340, 60):
            draw.rectangle((left, top, left + 220, top + 60), outline=0, width=2)
            draw.text((left + 110, top + 30), "접수 번호 확인", font=font_for("ko"), anchor="mm")
    lines = lines_of(page)
    assert len(lines) == 15
    assert max(line.height for line in lines) < 38


def test_a_large_heading_is_one_line():
    body = draw_page("ko")
    page = Image.new("L", (body.width, body.height + 220), 255)
    page.paste(draw_line("문서 보관 규정", size=110), (0, 0))
    page.paste(body, (0, 220))
    heading, *rest = lines_of(page)
    assert (len(rest), heading.height > 85, heading.length > 600) == (12, True, True)


@both_ways
def test_lines_that_touch_are_parted(find):
    page = Image.new("L", (900, 400), 255)
    for row in range(10):
        text = "Typed pages lay piled up high on the old table"
        ImageDraw.Draw(page).text((30 + row % 3 * 7, 30 + row * 32), text, font=font_for("en"))
    assert sum(line.length > 600 and line.height < 36 for line in lines_of(page, find)) == 10


@both_ways
def test_shadows_and_a_black_border_change_nothing(find):
    page = np.asarray(draw_page("en", lines=8)) * np.linspace(1, 0.35, draw_page("en", lines=8).width)
    lines = lines_of(np.pad(page.astype(np.uint8), 60), find)
    assert sum(line.length > 400 for line in lines) == 8


@both_ways
def test_light_text_on_a_dark_ground_is_cut_dark_on_white(find):
    page = np.asarray(ImageOps.invert(draw_page("ko", lines=5)))
    lines = lines_of(page, find)
    assert [line.light_on_dark for line in lines] == [True] * 5
    strip = cut_line(page, lines[0])
    assert (len(strip), np.median(strip), strip.min()) == (64, 255, 0)


@both_ways
def test_a_curved_line_is_cut_straight(find):
    page = np.array(draw_page("zh-Hans", lines=5))
    for x in range(page.shape[1]):
        page[:, x] = np.roll(page[:, x], round(40 * (2 * x / page.shape[1] - 1) ** 2))
    inked_rows = (cut_line(page, lines_of(page, find)[2], margin=0.25) < 128).any(axis=1)
    assert 38 < inked_rows.sum() < 52


@both_ways
@settings(max_examples=60)
@given(st.integers(1, 200), st.integers(1, 200), st.floats(0, 1), st.integers(1, 12), st.integers(0, 99))
def test_any_image_gives_lines_that_can_be_cut(find, height, width, density, grain, seed):
    specks = np.random.default_rng(seed).random((height, width)) > density
    gray = np.kron(specks, np.full((grain, grain), 255, np.uint8))[:height, :width].copy()
    for line in find(gray).lines[:5]:
        assert np.isfinite(line.spine).all()
        assert len(cut_line(gray, line)) == 64


def test_type_without_its_hairlines_is_not_taken_for_tiny_vertical_text():
    stems = cv2.morphologyEx(
        np.asarray(draw_page("ru", lines=8, serif=True)), cv2.MORPH_CLOSE, np.ones((7, 1))
    )
    layout = find_lines(stems)
    assert (layout.direction, sum(line.length > 300 for line in layout.lines)) == ("horizontal", 8)


def test_a_dark_picture_does_not_swallow_the_lines_beside_it():
    text = ImageOps.crop(draw_page("ko", lines=12, columns=16), 64)
    page = ImageOps.expand(text, (60, 60, 320, 60), 255)
    blots = np.random.default_rng(0).random((22, 18)) > 0.5
    page.paste(Image.fromarray(blots).resize((180, 220)), (60 + text.width + 45, 120))
    assert sum(line.length > 8 * line.height for line in lines_of(page)) == 12
