"""Lines become headings, paragraphs and items, in reading order."""

import pytest
from PIL import Image, ImageDraw

from docsort.structure.joining import Joiner
from tests.drawing import draw_page, font_for, page_text
from tests.structure.sheets import Sheet, outline, read, tables

BROKEN = [
    "마을 도서관에서는 주민 여러분을 위하여 가을 문화 강좌를 마련하였",
    "습니다. 수강을 원하는 분은 아래의 안내를 읽어 보고 창구에서 직접",
    "신청하시기 바랍니다.",
]
WHOLE = BROKEN[0] + " ".join(BROKEN[1:])


@pytest.mark.parametrize("turn", [0, 90, 180])
def test_a_page_has_furniture_headings_paragraphs_and_items(turn):
    sheet = Sheet()
    sheet.put(1000, 60, "도서관 소식", "rm", size=22)
    sheet.put(600, 1430, "- 25 -", "mm")
    sheet.lines("가을 문화 강좌 안내", size=44, after=40).lines(*BROKEN).lines(
        "신청하는 방법", bold=True, after=0
    )
    sheet.lines("1. 신청서를 작성합니다.", "2. 수강료를 냅니다.", after=0).lines(
        "- 카드로도 낼 수 있습니다.", x=150
    )
    result = read(sheet.image.rotate(turn, expand=True))
    assert [(block.type, block.level, block.text) for block in result.blocks] == [
        ("furniture", None, "도서관 소식"),
        ("heading", 1, "가을 문화 강좌 안내"),
        ("paragraph", None, WHOLE),
        ("heading", 2, "신청하는 방법"),
        ("item", 1, "1. 신청서를 작성합니다."),
        ("item", 1, "2. 수강료를 냅니다."),
        ("item", 2, "- 카드로도 낼 수 있습니다."),
        ("furniture", None, "- 25 -"),
    ]
    assert result.text.split("\n")[2:5] == BROKEN


def test_a_paragraph_goes_on_in_the_next_column_and_its_footnote_comes_last():
    rows = [
        "The library will stay open until nine in",
        "the evening on every weekday during the",
        "autumn, so that people who work in the",
        "city can still come and borrow a book or",
        "read the papers in the upper room, where",
        "new lamps and chairs have been put up",
        "for them.",
    ]
    sheet = Sheet("en", (1500, 900)).lines(*rows[:4])
    sheet.draw.line((100, 440, 300, 440), 0, 2)
    sheet.put(100, 470, "Holidays are an exception to this.", size=21)
    sheet.y = 200
    sheet.lines(*rows[4:], "The garden is closed while the paths are", "being mended.", x=780)
    assert [text for _, text in outline(read(sheet.image))] == [
        " ".join(rows),
        "The garden is closed while the paths are being mended.",
        "Holidays are an exception to this.",
    ]


@pytest.mark.parametrize("vertical", [False, True])
def test_japanese_lines_are_joined_without_spaces(vertical):
    blocks = read(draw_page("ja", lines=4, columns=20, vertical=vertical)).blocks
    assert [block.type for block in blocks] == ["paragraph"]
    letters = [
        [letter for letter in text if letter.isalpha() or letter == " "]
        for text in (blocks[0].text, "".join(page_text("ja", 4, 20)))
    ]
    assert letters[0] == letters[1]


def test_the_first_column_of_a_hebrew_table_is_on_the_right():
    rows = [
        ["שם הקורס", "מקום המפגש"],
        ["ציור לילדים", "חדר הקריאה"],
        ["כתיבה יוצרת", "אולם הספרייה"],
        ["צילום בטבע", "הגינה הגדולה"],
    ]
    image = Image.new("L", (900, 520), 255)
    draw = ImageDraw.Draw(image)
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            right, top = 800 - 350 * column, 100 + 80 * row
            draw.rectangle((right - 350, top, right, top + 80), outline=0, width=1)
            draw.text((right - 30, top + 40), text[::-1], font=font_for("en", 34), fill=0, anchor="rm")
    assert tables(read(image)) == [rows]


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        (
            ["결과를 분석하였", "으며 이를 바탕으로", "새로운 방법을 제", "안한다."],
            "결과를 분석하였으며 이를 바탕으로 새로운 방법을 제안한다.",
        ),
        (["the inter-", "national fair"], "the international fair"),
        (["an Anglo-", "Saxon name"], "an Anglo-Saxon name"),
        (["a well-known and well-", "known name"], "a well-known and well-known name"),
        (["Ein-", "und Ausgang"], "Ein- und Ausgang"),
        (["pages 3-", "4 and - as said -", "more"], "pages 3-4 and - as said - more"),
        (["图书馆将在周", "末开放。"], "图书馆将在周末开放。"),
        (["ห้องสมุด", "เปิดทุกวัน"], "ห้องสมุดเปิดทุกวัน"),
    ],
)
def test_line_ends_are_mended(lines, text):
    assert Joiner([lines]).join(lines) == text


def test_the_headings_of_an_appendix_are_ranked_by_their_numbers():
    sheet = Sheet("en")
    for heading in ("C.1 Opening hours", "C.1.1 Weekdays", "C.2 Charges"):
        sheet.lines(heading, bold=True).lines(*page_text("en", 3, 60))
    assert [block.level for block in read(sheet.image).blocks if block.type == "heading"] == [1, 2, 1]
