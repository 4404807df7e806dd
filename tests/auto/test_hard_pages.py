"""Pages that are not clean print in one script."""

import io
from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw

from datasets.render import damage
from datasets.render.handwriting import with_pen
from tests.auto.test_auto import SCRIPTS, classify, stacked
from tests.drawing import draw_line, draw_page, font_for, page_text


def scanned(page, seed, quality=75):
    grain = np.random.default_rng(seed).normal(0, 3, np.shape(page))
    packed = io.BytesIO()
    Image.fromarray((0.95 * np.asarray(page) + grain).clip(0, 255).astype(np.uint8)).save(
        packed, "JPEG", quality=quality
    )
    return Image.open(packed)


def punched(seed):
    rng, page = Random(seed), Image.new("L", (1240, 1754), 255)
    radius = rng.randint(8, 18)
    pitch, pen = round(radius * rng.uniform(2.8, 7)), ImageDraw.Draw(page)
    for x in [rng.randint(35, 70), 1240 - rng.randint(35, 70)][: rng.randint(1, 2)]:
        for y in range(60, 1700, pitch):
            box = x - radius, y - radius, x + radius, y + radius
            (pen.rectangle if seed % 4 == 3 else pen.ellipse)(box, rng.randint(15, 40))
    return scanned(page.rotate(rng.uniform(-1, 1), fillcolor=255), seed)


def dot_matrix(language, seed):
    """Pale print whose dots do not touch."""
    rng, text = Random(seed), "\n".join(page_text(language, 4, 16, seed))
    cells = Image.new("1", (340, 110))
    font = font_for(language, 13 if language == "en" else 16)
    ImageDraw.Draw(cells).multiline_text((10, 10), text.upper(), 1, font, spacing=8)
    pitch = rng.choice([3, 4, 5])
    dot = np.pad(np.ones((pitch - 1 - (pitch == 5),) * 2), (0, 1 + (pitch == 5)))
    ink = cv2.GaussianBlur(np.kron(np.asarray(cells), dot), (0, 0), 0.6)
    return scanned(255 - ink * rng.uniform(70, 130), seed)


def by_hand(language, seed):
    rng, ink = Random(seed), 255 - np.asarray(draw_page(language, size=40, lines=8, seed=seed))
    ink = damage.trembling(ink.astype(np.float32), rng, 1.5).astype(np.uint8)
    slant = np.array([[1, -rng.uniform(0, 0.3), 80], [0, 1, 0]])
    return Image.fromarray(255 - cv2.warpAffine(with_pen(ink, rng), slant, ink.shape[::-1]))


@pytest.mark.parametrize("seed", range(8))
def test_binder_holes_are_not_writing(seed):
    assert classify(punched(seed)).status == "no_text"


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("language", ["en", "ko"])
def test_pale_dot_matrix_print_is_writing(language, seed):
    result = classify(dot_matrix(language, seed).rotate(90 * seed, expand=True))
    assert (result.status, result.script, result.rotate) == ("ok", SCRIPTS[language], 90 * seed)


@pytest.mark.parametrize(("seed", "language"), list(enumerate(["en", "ru", "el", "ko", "ja"])))
def test_an_unsteady_pen_keeps_its_script_and_turn(seed, language):
    result = classify(by_hand(language, seed).rotate(90 * seed, expand=True))
    assert (result.status, result.script, result.rotate) == ("ok", SCRIPTS[language], 90 * seed % 360)


def with_guest(guest, lines, place, total):
    own = [draw_line(text, "en", 24) for text in page_text("en", total - lines, 36)]
    own[place:place] = [draw_line(text, guest, 24) for text in page_text(guest, lines, 36)]
    return stacked(*own)


@pytest.mark.parametrize("place", [0, 11, 27])
@pytest.mark.parametrize("guest", ["ru", "el", "ko", "zh-Hans"])
def test_a_script_with_a_tenth_of_the_page_is_found_however_the_page_is_saved(guest, place):
    page = with_guest(guest, 3, place, 30)
    first, again = (
        classify(page),
        classify(scanned(page.resize([side * 5 // 6 for side in page.size]), place)),
    )
    assert set(first.scripts) == set(again.scripts) == {"Latn", SCRIPTS[guest]}
    assert first.ocr.tesseract == again.ocr.tesseract and "+" in first.ocr.tesseract


@pytest.mark.parametrize("place", [5, 17, 30])
def test_a_script_that_the_user_names_is_looked_for(place):
    assert "Grek" in classify(with_guest("el", 1, place, 40), languages=["en", "el"]).scripts


def test_a_page_that_is_half_one_alphabet_and_half_another_is_not_in_doubt():
    result = classify(stacked(draw_page("en", lines=6), draw_page("ru", lines=6)))
    assert (result.status, set(result.scripts)) == ("ok", {"Latn", "Cyrl"})


def test_letters_that_three_alphabets_share_leave_the_script_unsure():
    result = classify(draw_line("TOP KOT MAT", "en"))
    assert (result.status, result.label) == ("unsure", "european")
    assert result.confidence < result.probabilities["european"]


def test_a_page_that_reads_both_ways_up_has_its_turn_in_doubt():
    line = draw_line("Please keep this receipt", "en")
    result = classify(stacked(line, line.rotate(180)), min_confidence=0.97)
    assert (result.status, result.reason) == ("unsure", "it may be turned another way")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_table_of_figures_keeps_its_turn(turn):
    rng, page = Random(0), Image.new("L", (1300, 900), 255)
    pen, font = ImageDraw.Draw(page), font_for("ko", 20)
    for row in range(30):
        pen.text((40, 60 + 26 * row), rng.choice(["매출액", "영업이익", "자산총계", "부채비율"]), 0, font)
        for column in range(9):
            pen.text(
                (300 + 115 * column, 60 + 26 * row),
                f"{rng.randrange(10 ** rng.randint(2, 4)):,}",
                0,
                font,
                "ra",
            )
    result = classify(page.rotate(turn, expand=True))
    assert (result.rotate, result.direction) == (turn, "horizontal")
