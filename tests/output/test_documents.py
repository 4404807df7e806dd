"""Markdown as it is rendered, workbooks as they are opened, and the same blocks in every format."""

import csv
import io
import json
from random import Random
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt
from openpyxl import load_workbook

from docsort.output.formats import as_csv
from docsort.output.markdown import markdown
from docsort.output.markup import alto, hocr
from docsort.output.workbook import tables_workbook
from docsort.types import Block, BlockType, Box, Cell, Direction, PageResult, Script, Status, TextLine, Word
from tests.command import run
from tests.structure.sheets import Sheet
from tests.structure.test_tables import ROWS

BOX = Box(0, 0, 10, 10)


def line(text, confidence=1.0, **fields):
    return TextLine(BOX, None, text, confidence, (Word(BOX, text, confidence),), **fields)


def block(kind, text, level=None, **fields):
    return Block(BlockType(kind), BOX, (line(text, **fields),), text, level)


def table(*rows, columns=1):
    cells = [
        Cell(y, x * columns, 1, columns, text, BOX, (line(text),))
        for y, row in enumerate(rows)
        for x, text in enumerate(row)
    ]
    return Block(BlockType.TABLE, BOX, (), cells=tuple(cells))


def page(*blocks, language="ko", path="a.png"):
    languages = (language,) if language else ()
    return PageResult(
        path,
        1,
        Status.OK,
        script=Script.LATIN,
        size=(10, 10),
        blocks=blocks,
        languages=languages,
        language_confidence=1,
    )


def rendered(*blocks, **fields):
    html = (
        MarkdownIt().enable(["table", "strikethrough"]).render("".join(markdown([page(*blocks, **fields)])))
    )
    return ElementTree.fromstring(f"<body>{html}</body>")


def test_the_pages_own_text_is_never_markup():
    random, signs = Random(0), [*"\\`*_[]()<>|~#-+=.!:&;$a1가 ", "1. ", "&amp;", "<b>", "---"]
    for _ in range(300):
        text = " ".join("".join(random.choices(signs, k=random.randint(1, 7))).split()) or "a"
        body = rendered(
            block("heading", text, 2),
            block("paragraph", text),
            table([text, "b"]),
            table([text], columns=2),
            path=f"-->{text}",
        )
        found = [(each.tag, each.text) for each in body.iter() if (each.text or "").strip()]
        assert found == [("h2", text), ("p", text), ("th", text), ("th", "b"), ("td", text)]


def test_lists_nest_and_keep_their_numbers_and_furniture_is_left_out():
    items = [("3. third", 1), ("• inner", 2), ("4. fourth", 1), ("9. ninth", 1), ("① circled", 1)]
    body = rendered(block("furniture", "- 3 -"), *(block("item", *item) for item in items))
    numbered, bulleted = body
    assert (numbered.get("start"), [item.text.strip() for item in numbered]) == ("3", ["third", "fourth"])
    assert numbered.findtext("li/ul/li") == "inner"
    assert [item.text for item in bulleted] == ["9. ninth", "① circled"]


def sheet_of(*pages):
    return load_workbook(io.BytesIO(tables_workbook(pages))).worksheets[0]


@pytest.mark.parametrize(
    ("language", "texts", "values"),
    [
        ("ko", ["1,200", "-35", "22.5%", "0.50"], [1200, -35, 0.225, 0.5]),
        ("ko", ["0012", "=1+2", "+82", "1,2", "#N/A", "1234567890123456", "2024.1.5"], None),
        ("de", ["1,200", "1.200", "7"], ["1,200", "1.200", 7]),
        ("de", ["1.200", "3,50"], [1200, 3.5]),
        (None, ["1,200", "12"], ["1,200", 12]),
    ],
)
def test_only_plain_numbers_become_numbers(language, texts, values):
    (row,) = sheet_of(page(table(texts), language=language)).iter_rows()
    assert [cell.value for cell in row] == (values or texts)
    assert {cell.data_type for cell in row} <= {"n", "s"}


def test_a_sheet_has_merged_cells_and_marks_the_doubtful():
    cells = (
        Cell(0, 0, 2, 1, "합계", BOX, (line("합계"),)),
        Cell(0, 1, 1, 1, "35", BOX, (line("35", 0.4),)),
        Cell(1, 1, 1, 1, "", BOX),
    )
    sheet = sheet_of(
        page(
            Block(BlockType.TABLE, BOX, (), cells=cells),
            path="in/a [very] long: name that no sheet could have.png",
        )
    )
    assert [str(merged) for merged in sheet.merged_cells] == ["A1:A2"]
    assert [sheet[place].fill.fill_type for place in ("A1", "B1", "B2")] == [None, "solid", None]
    assert len(sheet.title) <= 31


def test_in_csv_a_number_is_no_formula():
    texts = ["-500", "+3.5", "-1,200.5", "-12%", "-1+2", "=1", "-A1", "@a"]
    rows = list(csv.reader(as_csv([{"text": text} for text in texts], ["text"])))
    assert [text for (text,) in rows[1:]] == [*texts[:4], *(f"'{text}" for text in texts[4:])]


def test_hocr_and_alto_mark_the_direction_of_writing_and_survive_any_name():
    blocks = (
        block("paragraph", "שלום"),
        block("paragraph", "図書館", direction=Direction.VERTICAL),
        block("paragraph", "hello"),
    )
    pages = [page(*blocks, path="a\uffff\ufffe\x00\udc80.png")]
    paragraphs = ElementTree.fromstring("".join(hocr(pages))).findall(".//{*}p")
    assert [(each.get("dir"), each.get("style")) for each in paragraphs] == [
        ("rtl", None),
        (None, "writing-mode: vertical-rl"),
        (None, None),
    ]
    found = ElementTree.fromstring("".join(alto(pages))).findall(".//{*}TextBlock")
    assert [each.get("BASEDIRECTION") for each in found] == ["rtl", "ttb", None]


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    path = tmp_path_factory.mktemp("scan") / "a.png"
    Sheet(size=(1200, 900)).lines("생활 체육 교실 안내", size=44).table(ROWS).lines(
        "자세한 내용은 안내소에 물어보십시오."
    ).image.save(path)
    return path


def test_ocr_writes_the_same_document_in_every_format_from_a_scan_and_from_its_pdf(scan, tmp_path):
    run("ocr", scan, tmp_path / "first", "--also", "text,markdown,xlsx", check=True)
    run("ocr", tmp_path / "first" / "a.pdf", tmp_path / "again", "--also", "text,markdown,xlsx", check=True)
    cells = "\n".join(text for row in ROWS for text in row if text)
    for folder in tmp_path / "first", tmp_path / "again":
        assert (folder / "a.txt").read_text(
            "utf8"
        ) == f"생활 체육 교실 안내\n\n{cells}\n\n자세한 내용은 안내소에 물어보십시오.\n"
        assert "# 생활 체육 교실 안내\n\n| 구분 | 장소 | 인원 | 금액 |\n|---|---|---|---|\n" in (
            folder / "a.md"
        ).read_text("utf8")
        assert list(load_workbook(folder / "a.xlsx").worksheets[0].values)[2] == (
            "오후반",
            "수영장",
            None,
            8500,
        )


def test_read_gives_blocks_in_records_and_a_workbook_by_its_suffix(scan, tmp_path):
    record = json.loads(run("read", scan, "--format", "jsonl").stdout)
    assert [each["type"] for each in record["blocks"]] == ["heading", "table", "paragraph"]
    assert (
        record["blocks"][1]["cells"][5].items()
        >= {"row": 1, "column": 1, "rows": 1, "columns": 1, "text": "체육관"}.items()
    )
    assert (record["lines"][0]["language"], record["lines"][0]["engine"]) == ("ko", "docsort-korean")
    run("read", scan, "-o", tmp_path / "t.xlsx", check=True)
    assert load_workbook(tmp_path / "t.xlsx").worksheets[0]["D4"].value == 120000


def test_classify_writes_a_real_workbook(scan, tmp_path):
    assert not run("classify", scan, "-o", tmp_path / "r.xlsx", check=True).stderr.count(b"Warning")
    record = dict(zip(*load_workbook(tmp_path / "r.xlsx").worksheets[0].values, strict=True))
    assert (record["label"], record["page"], record["rotate"]) == ("korean", 1, 0)
