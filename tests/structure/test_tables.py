"""Tables come out cell by cell, however they are ruled and scanned; boxes and charts do not."""

from random import Random

import cv2
import numpy as np
import pytest
from PIL import Image

from tests.drawing import page_text
from tests.structure.sheets import Sheet, read, tables

ROWS = [
    ["구분", "장소", "인원", "금액"],
    ["오전반", "체육관", "20", "15,000"],
    ["오후반", "수영장", "", "8,500"],
    ["저녁반", "운동장", "35", "120,000"],
    ["주말반", "도서관", "48", "6,400"],
]


def notice(style, rows=ROWS):
    return (
        Sheet(size=(1200, 1000))
        .lines(*page_text("ko", 2, 32))
        .table(rows, style)
        .lines("자세한 내용은 안내소에 물어보십시오.")
    )


@pytest.mark.parametrize("style", ["ruled", "pale", "dotted", "across", "shaded", "bare"])
def test_a_table_is_read_in_its_place_whatever_parts_its_cells(style):
    result = read(notice(style).image)
    assert tables(result) == [ROWS]
    assert [block.type for block in result.blocks][-2:] == ["table", "paragraph"]
    assert [line for block in result.blocks for line in block.lines] == list(result.lines)


def copied(image):
    return image.rotate(1.5, Image.Resampling.BICUBIC, expand=True, fillcolor=255).point(
        lambda level: 255 * (level > 180)
    )


def photographed(image):
    corners = np.float32([[0, 0], [1200, 0], [1200, 1000], [0, 1000]])
    warp = cv2.getPerspectiveTransform(corners, np.float32([[130, 40], [1090, 110], [1190, 930], [10, 990]]))
    pixels = cv2.warpPerspective(np.asarray(image), warp, image.size, borderValue=255)
    return Image.fromarray((pixels * np.linspace(0.9, 0.55, 1200)).astype(np.uint8))


@pytest.mark.parametrize("style", ["ruled", "across"])
@pytest.mark.parametrize(
    "spoil",
    [copied, photographed, lambda image: image.rotate(90, expand=True), lambda image: image.rotate(180)],
    ids=["copied", "photographed", "sideways", "upside down"],
)
def test_a_crooked_or_turned_table_is_the_same_table(style, spoil):
    result = read(spoil(notice(style).image))
    assert tables(result) == [ROWS]
    for cell in next(block.cells for block in result.blocks if block.cells):
        for left, top, right, bottom in (line.box for line in cell.lines):
            assert cell.box.left < (left + right) / 2 < cell.box.right
            assert cell.box.top < (top + bottom) / 2 < cell.box.bottom


def test_merged_cells_and_cells_of_several_lines():
    rows = [
        ["구분", "준비물", "인원"],
        ["어린이", "색연필과\n도화지", "20"],
        [None, "실내화", "12"],
        ["어른", "공책", "25"],
    ]
    (table,) = (block for block in read(notice("ruled", rows).image).blocks if block.cells)
    assert [(cell.row, cell.column, cell.rows, cell.text) for cell in table.cells][3:8] == [
        (1, 0, 2, "어린이"),
        (1, 1, 1, "색연필과 도화지"),
        (1, 2, 1, "20"),
        (2, 1, 1, "실내화"),
        (2, 2, 1, "12"),
    ]


@pytest.mark.parametrize("seed", range(3))
def test_close_columns_of_figures_are_not_vertical_writing(seed):
    random = Random(seed)
    labels = [
        "매출",
        "원가",
        "인건비",
        "임차료",
        "광고비",
        "세금",
        "이자",
        "배당",
        "투자",
        "현금",
        "재고",
        "합계",
    ]
    rows = [[label, *(str(random.randrange(200, 999)) for _ in range(7))] for label in labels]
    sheet = Sheet(size=(1200, 900)).lines(*page_text("ko", 2, 32)).table(rows, "across", (160, *[95] * 7), 34)
    assert tables(read(sheet.image)) == [rows]


def test_a_dash_alone_in_its_cell_is_read():
    rows = [row.copy() for row in ROWS]
    rows[2][2] = rows[4][3] = "-"
    assert tables(read(notice("ruled", rows).image)) == [rows]


@pytest.mark.parametrize(
    ("language", "rows"),
    [
        (
            "en",
            [
                ["Item", "Room", "Seats"],
                ["Lecture", "Main hall", "120"],
                ["Workshop", "Studio", "24"],
                ["Concert", "Garden", "300"],
            ],
        ),
        (
            "ja",
            [
                ["区分", "場所", "人数"],
                ["午前の部", "体育館", "20"],
                ["午後の部", "図書室", "15"],
                ["夜の部", "運動場", "30"],
            ],
        ),
    ],
)
def test_tables_in_other_scripts(language, rows):
    sheet = Sheet(language, (1200, 900)).lines(*page_text(language, 3, 32)).table(rows, "across")
    assert tables(read(sheet.image)) == [rows]


def test_a_boxed_paragraph_and_a_flow_chart_are_no_tables():
    sheet = Sheet().lines(*page_text("ko", 4, 32))
    sheet.draw.rectangle((80, 160, 1100, 380), outline=0, width=2)
    for place, label in enumerate(["접수", "심사", "발표", "보완"]):
        x, y = (300, 520 + 170 * place) if place < 3 else (760, 690)
        sheet.draw.rectangle((x - 110, y - 40, x + 110, y + 40), outline=0, width=2)
        sheet.put(x, y, label, "mm")
    for line in (
        (300, 560, 300, 650),
        (300, 730, 300, 820),
        (410, 690, 650, 690),
        (760, 650, 760, 520, 410, 520),
    ):
        sheet.draw.line(line, 0, 2)
    blocks = read(sheet.image).blocks
    assert {block.type for block in blocks[:-1]} == {"paragraph"}
    assert (blocks[-1].type, sorted(blocks[-1].text.split())) == ("figure", ["발표", "보완", "심사", "접수"])


def test_the_lines_of_a_japanese_cell_are_joined_without_a_space():
    rows = [["区分", "場所"], ["為替換算\n調整勘定", "体育館"], ["午後の部", "図書室"]]
    sheet = Sheet("ja", (1200, 900)).lines(*page_text("ja", 3, 32)).table(rows, widths=(400, 300))
    assert tables(read(sheet.image)) == [[[cell.replace("\n", "") for cell in row] for row in rows]]
