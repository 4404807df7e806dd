"""The European line reader, through `docsort.read`."""

import random
import unicodedata

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageDraw, ImageFilter

import docsort
from recognizer.line.european.reader import read_strips
from tests.drawing import draw_page, font_for, page_text

PAGES = {
    "German": [
        "Die Größe der Wohnung beträgt 84,5 m² ohne Keller.",
        "Für Übernachtungen müssen 120 € gezahlt werden.",
    ],
    "French": [
        "L’été dernier, nous sommes allés à la fête du village.",
        "Le garçon a reçu une lettre de sa sœur aînée.",
    ],
    "Polish": [
        "Zarząd spółki przyjął uchwałę większością głosów.",
        "Proszę złożyć wniosek do końca września.",
    ],
    "Czech": ["Příští schůze výboru se uskuteční ve čtvrtek.", "Žádost můžete podat osobně nebo poštou."],
    "Hungarian": [
        "A közgyűlés időpontját az elnökség tűzi ki.",
        "Minden előterjesztést írásban kell benyújtani.",
    ],
    "Turkish": ["İstanbul şubesi çalışma saatlerini değiştirdi.", "Başvuruların yarısı henüz sonuçlanmadı."],
    "Vietnamese": ["Người lao động được nghỉ phép mười hai ngày.", "Hợp đồng này có hiệu lực kể từ ngày ký."],
    "Russian": ["Договор вступает в силу с момента подписания.", "Оплата картой Visa или по счёту в банке."],
    "Ukrainian": ["Підприємство надає послуги в Києві та області.", "Їхні заяви розглянуть протягом місяця."],
    "Greek": ["Η αίτηση υποβάλλεται μέχρι το τέλος του μήνα.", "Οι δικαιούχοι ενημερώνονται με επιστολή."],
}


def page_of(lines, serif=False):
    page = Image.new("L", (1100, 100 + 54 * len(lines)), 255)
    for row, text in enumerate(lines):
        ImageDraw.Draw(page).text((50, 50 + 54 * row), text, font=font_for("en", 30, serif), fill=0)
    return page


def plain(text):
    """Either apostrophe is right, and so is either spelling of the French ligature."""
    return text.replace("’", "'").replace("œ", "oe").splitlines()


def read(image):
    (page,) = docsort.read(image)
    return page


@pytest.mark.parametrize("serif", [False, True])
@pytest.mark.parametrize("language", PAGES)
def test_each_language_is_read_with_its_own_letters(language, serif):
    lines = PAGES[language] * 2
    page = read(page_of(lines, serif))
    assert plain(page.text) == plain("\n".join(lines))
    assert {line.engine for line in page.lines} == {"docsort-european"}


def test_a_word_keeps_to_one_alphabet():
    lines = [
        "Сорок рек и озер, а с ними море и роса.",
        "ТОВАР НА СКЛАДЕ, ОПЛАТА ПО СЧЕТУ",
        "Пишите на help@example.org или в чат.",
    ]
    assert read(page_of(lines * 2)).text.splitlines() == lines * 2


def test_word_lists_do_not_correct_what_is_clear():
    lines = [
        "The comittee recieved the goverment report.",
        "Invoice INV-2024/0071 for Qwilloby Ltd is 1,180.50",
    ]
    assert read(page_of(lines * 2)).text.splitlines() == lines * 2


@pytest.mark.parametrize("language", ["en", "de", "ru", "el"])
def test_a_fax_is_read(language):
    page = draw_page(language, lines=8, size=28, serif=True)
    fax = page.resize((page.width, page.height // 2), Image.Resampling.BOX).point(lambda v: 255 * (v > 160))
    words, said = " ".join(page_text(language, 8)).split(), read(fax.resize(page.size)).text.split()
    assert sum(word in said for word in words) >= 0.95 * len(words)


def test_each_word_is_boxed_where_it_stands():
    text, font = "Payment is due within thirty days of delivery", font_for("en", 30)
    for word in read(page_of([text] * 3)).lines[0].words:
        left = 50 + font.getlength(text[: text.index(word.text)])
        assert word.box[0] == pytest.approx(left, abs=6)
        assert word.box[2] == pytest.approx(left + font.getlength(word.text), abs=6)


def strip_of(text, blur=0):
    font = font_for("en", 23, serif=True)
    image = Image.new("L", (round(font.getlength(text)) + 24, 32), 255)
    ImageDraw.Draw(image).text((12, 25), text, font=font, fill=0, anchor="ls")
    return np.asarray(image.filter(ImageFilter.GaussianBlur(blur)))


def test_confidence_falls_on_print_that_is_barely_legible():
    rng = random.Random(0)
    texts = [" ".join("".join(rng.choices("abcdeghknoprstu", k=6)) for _ in range(5)) for _ in range(12)]
    clear, blurred = (
        np.mean([c.confidence for line in read_strips([strip_of(t, blur) for t in texts]) for c in line])
        for blur in (0, 2.6)
    )
    assert clear > 0.95 > 0.8 > blurred


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(arrays(np.uint8, st.tuples(st.just(32), st.integers(1, 120))), max_size=3))
def test_any_strips_give_well_formed_characters(strips):
    lines = read_strips(strips)
    assert len(lines) == len(strips)
    for line in lines:
        text = "".join(character.text for character in line)
        assert text == text.strip() == unicodedata.normalize("NFC", text)
        assert all(c.left <= c.right and 0 <= c.confidence <= 1 for c in line)
