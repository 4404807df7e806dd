import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw, ImageFilter, ImageOps

import docsort
from tests.drawing import LABELS, draw_line, draw_page, font_for

SCRIPTS = {
    "ko": "Kore",
    "ja": "Jpan",
    "zh-Hans": "Hans",
    "zh-Hant": "Hant",
    "en": "Latn",
    "ru": "Cyrl",
    "el": "Grek",
}


def classify(image, **options):
    (result,) = docsort.classify(image, **options)
    return result


def stacked(*images):
    page = Image.new("L", (max(image.width for image in images), sum(image.height for image in images)), 255)
    for i, image in enumerate(images):
        page.paste(image, (0, sum(above.height for above in images[:i])))
    return page


@pytest.mark.parametrize("serif", [False, True])
@pytest.mark.parametrize(("language", "script"), SCRIPTS.items())
def test_script_of_a_page(language, script, serif):
    result = classify(draw_page(language, serif=serif))
    assert (result.status, result.label, result.script) == ("ok", LABELS[language], script)
    assert (result.rotate, result.direction, result.scripts) == (0, "horizontal", {script: 1})


@pytest.mark.parametrize(
    ("text", "script"),
    [
        ("وصلت الرسالة إلى المكتب في الصباح الباكر", "Arab"),
        ("המכתב הגיע למשרד מוקדם בבוקר ונשמר בארון", "Hebr"),
        ("წერილი ოფისში დილით ადრე მოვიდა", "Geor"),
        ("նամակը գրասենյակ հասավ վաղ առավոտյան", "Armn"),
    ],
)
def test_other_scripts_are_never_forced_into_the_four_labels(text, script):
    font = font_for("en").font_variant(layout_engine=None)
    page = Image.new("L", (900, 420), 255)
    ImageDraw.Draw(page).multiline_text((40, 40), "\n".join([text] * 6), font=font, spacing=24)
    result = classify(page)
    assert (result.status, result.label, result.script) == ("ok", "other", script)


@settings(max_examples=25)
@given(
    language=st.sampled_from(list(SCRIPTS)),
    turn=st.sampled_from([0, 90, 180, 270]),
    skew=st.integers(-15, 15),
    reverse=st.booleans(),
)
def test_turn_skew_and_polarity_leave_the_label_alone(language, turn, skew, reverse):
    page = draw_page(language, turn=turn, skew=skew)
    result = classify(ImageOps.invert(page) if reverse else page)
    assert (result.status, result.label) == ("ok", LABELS[language])
    assert (result.rotate, result.direction) == (turn, "horizontal")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.parametrize(("language", "route"), [("ja", "jpn_vert"), ("zh-Hant", "chi_tra_vert")])
def test_vertical_writing(language, route, turn):
    result = classify(draw_page(language, vertical=True, turn=turn))
    assert (result.rotate, result.direction, result.ocr.tesseract) == (turn, "vertical", route)


def test_korean_hosts_a_page_that_is_half_english():
    result = classify(stacked(draw_page("en", lines=6), draw_page("ko", lines=6)))
    assert (result.status, result.label, result.ocr.tesseract) == ("ok", "korean", "kor+eng")
    assert result.scripts["Latn"] == pytest.approx(0.5, abs=0.15)


def test_a_quoted_phrase_does_not_make_an_english_page_chinese():
    result = classify(stacked(draw_page("en"), draw_line("温故而知新", "zh-Hans"), draw_page("en", seed=3)))
    assert (result.status, result.label) == ("ok", "european")


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("大韓民國의 主權은 國民에게 있고 모든 權力은 國民으로부터 나온다", "ko"),
        ("東京都新宿区の税務署長宛確定申告書類及び領収証の提出期限", "ja"),
        ("영수증을 보관해 주세요", "ko"),
        ("Please keep this receipt", "en"),
        ("请妥善保管这张发票", "zh-Hans"),
    ],
)
def test_one_line_is_enough(text, language):
    result = classify(draw_line(text, language))
    assert (result.status, result.label, result.rotate) == ("ok", LABELS[language], 0)


def test_a_few_words_on_grainy_paper():
    label = np.asarray(ImageOps.expand(draw_line("Please keep this receipt", "en"), 90, 255))
    grain = np.random.default_rng(0).normal(0, 6, label.shape)
    result = classify((40 + 0.65 * label + grain).astype(np.uint8))
    assert (result.status, result.label) == ("ok", "european")


def test_characters_that_both_kinds_of_chinese_share_give_hani():
    assert classify(draw_line("我也不知道他的名字", "zh-Hans")).script == "Hani"


@pytest.mark.parametrize("language", ["ko", "ja", "ru"])
def test_a_page_that_is_mostly_bar_codes_is_told_by_its_prose(language):
    prose = draw_page(language, lines=6)
    bars = np.random.default_rng(0).random((12, 1, prose.width // 3)) > 0.5
    rows = np.pad(bars.repeat(30, axis=1).repeat(3, axis=2), ((0, 0), (10, 10), (0, 0)))
    result = classify(stacked(prose, Image.fromarray(~np.concatenate(rows))))
    assert (result.status, result.language, result.rotate) == ("ok", language, 0)


def test_pages_without_text():
    rng = np.random.default_rng(0)
    noise = Image.fromarray(rng.integers(0, 256, (700, 900), np.uint8))
    grid = np.full((800, 800), 255, np.uint8)
    grid[::25], grid[:, ::25] = 90, 90
    specks = np.where(rng.random((900, 700)) < 0.002, 0, 255).astype(np.uint8)
    clouds = ImageOps.autocontrast(noise.filter(ImageFilter.GaussianBlur(5)))
    for page in (Image.new("L", (600, 800), 250), Image.new("L", (1, 1)), noise, clouds, grid, specks):
        result = classify(page)
        assert (result.status, result.label, result.ocr) == ("no_text", None, None)


def test_figures_alone_are_unsure():
    result = classify(
        stacked(*(draw_line(f"{n * 7919:,}    {n * 104729:,}    {n}.5%", "en") for n in range(20, 32)))
    )
    assert (result.status, result.reason) == ("unsure", "the page has figures or formulas, but no words")


def test_min_confidence_moves_the_line_to_unsure():
    word = draw_line("東京", "ja")
    assert classify(word, min_confidence=0).status == "ok"
    doubted = classify(word, min_confidence=0.99)
    assert (doubted.status, doubted.label) == ("unsure", classify(word, min_confidence=0).label)


def test_among_settles_a_close_call_but_does_not_hide_a_stranger():
    result = classify(draw_line("東京都中央区日本橋", "ja"), among=["japanese", "european"])
    assert (result.status, result.label) == ("ok", "japanese")
    result = classify(draw_page("ko"), among=["japanese", "european"])
    assert (result.status, result.reason) == ("unsure", "it looks like none of the given labels")


@pytest.mark.parametrize("place", range(4))
def test_a_japanese_table_with_few_kana_is_not_taken_for_chinese(place):
    headings = [
        "連結株主資本等変動計算書",
        "当期純利益 利益剰余金 資本剰余金",
        "為替換算調整勘定 少数株主持分",
    ]
    rows = [*headings, "前連結会計年度 当期首残高 純資産合計"] * 3
    rows.insert(3 * place + 1, "その他の包括利益 剰余金の配当")
    assert classify(stacked(*(draw_line(row, "ja") for row in rows))).label == "japanese"
