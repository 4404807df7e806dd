"""The line reader on strips, as a line detector cuts them from a page."""

import random

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageDraw, ImageFont

from recognizer.line.reader import read_strips
from recognizer.line.strips import HEIGHT, MARGIN, TEXT_HEIGHT
from tests.drawing import font_for

SENTENCE = "우리 마을 도서관은 평일 저녁에도 문을 연다."
EM = 52
ROWS = 2 * HEIGHT  # Lines are drawn at twice a strip's size.
BASELINE = 52
FONT = font_for("ko", EM)


def draw(text, font=FONT, ground=255, **style):
    image = Image.new("L", (round(font.getlength(text)) + 4 * MARGIN, ROWS), ground)
    ImageDraw.Draw(image).text((2 * MARGIN, BASELINE), text, font=font, anchor="ls", **{"fill": 0, **style})
    return np.array(image)


def as_strip(picture, stretch=1):
    size = round(picture.shape[1] * stretch * HEIGHT / len(picture)), HEIGHT
    return cv2.resize(picture, size, interpolation=cv2.INTER_AREA)


def read(picture, stretch=1):
    (characters,) = read_strips([as_strip(picture, stretch)])
    return "".join(c.text for c in characters)


def between_neighbours(picture):
    other, pitch = np.roll(picture, 77, axis=1), 2 * TEXT_HEIGHT
    picture[:-pitch] &= other[pitch:]
    picture[pitch:] &= other[:-pitch]
    return picture


def in_a_cell(picture):
    picture[-5:-2] = picture[1:4] = picture[:, 6:9] = picture[:, -9:-6] = 0
    return picture


def partly_reversed(picture):
    end = 2 * MARGIN + round(FONT.getlength("우리 마을")) + 6
    picture[:, :end] = ~picture[:, :end]
    return picture


def over_show_through(picture):
    ghost = cv2.GaussianBlur(np.roll(picture[:, ::-1], 12, axis=0), (0, 0), 2)
    return (picture * (0.8 + 0.2 * ghost / 255)).astype(np.uint8)


def under_a_seal(picture):
    return np.minimum(picture, cv2.circle(np.full_like(picture, 255), (400, 20), 70, 160, 5))


def clipped_below(picture):
    picture[-12:] = 255
    return picture


def before_leader_dots(picture):
    picture[32:36, -14:-10] = picture[32:36, -4:] = 0
    return picture


@pytest.mark.parametrize(
    "change",
    [
        between_neighbours,
        in_a_cell,
        partly_reversed,
        over_show_through,
        under_a_seal,
        clipped_below,
        lambda picture: np.pad(picture, ((7, 5), (0, 0)), constant_values=255),
        lambda picture: picture[5:-4],
        lambda picture: picture // 6 + 40,
    ],
    ids=["neighbours", "cell", "reversed", "show-through", "seal", "clipped", "small", "large", "dim"],
)
def test_what_surrounds_a_line_does_not_change_its_text(change):
    assert read(change(draw(SENTENCE))) == SENTENCE


@pytest.mark.parametrize("stretch", [0.5, 0.7, 2])
def test_condensed_and_wide_type_is_read(stretch):
    assert read(draw("결제금액 126,500"), stretch) == "결제금액 126,500"


@pytest.mark.parametrize(("fill", "edge"), [(255, 0), (0, 255)])
def test_outlined_letters_are_read(fill, edge):
    assert read(draw(SENTENCE, ground=150, fill=fill, stroke_width=4, stroke_fill=edge)) == SENTENCE


def test_known_words_settle_blurred_syllables():
    def is_read(word):
        small = cv2.resize(draw(word), None, fx=0.15, fy=0.15, interpolation=cv2.INTER_AREA)
        return (
            read(cv2.resize(small, None, fx=6, fy=6, interpolation=cv2.INTER_CUBIC)).replace(" ", "") == word
        )

    words = [
        "아메리카노",
        "식품의",
        "카운트다운",
        "김치찌개",
        "주민등록번호",
        "고속버스",
        "유통기한",
        "비밀번호",
    ]
    assert sum(map(is_read, words)) >= 7 > sum(is_read(word[::-1]) for word in words)


def test_dot_matrix_print_is_read():
    font = font_for("ko", 24)
    dots = Image.new("1", (round(font.getlength(SENTENCE)) + 22, 30))
    ImageDraw.Draw(dots).text((11, 24), SENTENCE, 1, font, anchor="ls")
    needle = np.pad(np.full((3, 3), 255, np.uint8), ((0, 1), (0, 1)))
    assert read(~np.kron(np.array(dots), needle)) == SENTENCE


@pytest.mark.parametrize("text", ["1,700 20,000", "POS 01 NO: 4080", "9410-12**-****", "*** 3,000 ***"])
def test_monospaced_figures_stay_whole(text):
    font = ImageFont.truetype("/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf", EM)
    assert read(draw(text, font)) == text


@pytest.mark.parametrize("code", ["1Q24", "3Q25E", "D000H", "4B08"])
def test_a_capital_between_digits_stays_a_capital(code):
    assert read(draw(code)) == code


def test_a_letter_spaced_label_has_single_spaces():
    assert read(draw("성" + " " * 14 + "명")) == "성 명"


def test_leader_dots_are_left_out_but_an_ellipsis_is_kept():
    assert read(before_leader_dots(draw("사업의 개요"))) == "사업의 개요"
    assert read(draw("다시 말해 봐…!")) == "다시 말해 봐…!"


def test_uneven_writing_on_a_ruled_line_is_read():
    chance, text = random.Random(0), "오늘은 친구와 공원에서 놀았다"
    picture = np.full((ROWS, 50 * len(text)), 255, np.uint8)
    pen = MARGIN
    for character in text:
        glyph = cv2.dilate(draw(character), np.ones((3, 3), np.uint8))[:, MARGIN:-MARGIN]
        turn = cv2.getRotationMatrix2D((38, 32), chance.uniform(-8, 8), chance.uniform(0.8, 1.05))
        turn[1, 2] += chance.uniform(-4, 4)
        picture[:, pen : pen + 76] &= cv2.warpAffine(glyph, turn, (76, ROWS), borderValue=255)
        pen += 26 if character == " " else 46
    picture[57:59] //= 2
    assert read(picture[:, : pen + 40]) == text


def test_strips_that_are_read_together_keep_their_own_text_and_columns():
    texts = [SENTENCE, "합계", "", "大學 졸업", " ".join([SENTENCE] * 64)]
    strips = [as_strip(draw(text)) for text in texts]
    assert strips[-1].shape[1] > 30_000
    for text, strip, characters in zip(texts, strips, read_strips(strips), strict=True):
        assert "".join(c.text for c in characters) == text
        if characters:
            assert characters[0].left == pytest.approx(MARGIN, abs=4)
            assert characters[-1].right == pytest.approx(strip.shape[1] - MARGIN, abs=5)


@settings(max_examples=40)
@given(st.lists(arrays(np.uint8, st.tuples(st.just(HEIGHT), st.integers(1, 120))), max_size=3))
def test_any_strips_get_an_answer_each(strips):
    lines = read_strips(strips)
    assert len(lines) == len(strips)
    assert all(0 <= c.confidence <= 1 and c.left <= c.right for line in lines for c in line)
