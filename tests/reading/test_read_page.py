"""Reading whole pages: order, boxes, other scripts, and hOCR."""

import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageOps

import docsort
from tests.drawing import draw_line, draw_page, font_for, page_text

SIZE, PITCH = 28, 46
PROSE = page_text("ko", lines=24, columns=13)


def sheet(width=1400, height=900):
    image = Image.new("L", (width, height), 255)
    return image, ImageDraw.Draw(image)


def write(draw, rows, left, top, language="ko", size=SIZE, fill=0):
    for place, row in enumerate(rows):
        draw.text((left, top + place * PITCH), row, fill, font_for(language, size))


def read(image, **options):
    (result,) = docsort.read(image, **options)
    return result


def squeezed(rows):
    """Without spaces, which the tests of single lines see to."""
    return [row.replace(" ", "") for row in (rows.splitlines() if isinstance(rows, str) else rows)]


@pytest.mark.parametrize(("columns", "skew"), [(2, 0), (3, 0), (2, 7), (3, -4)])
def test_columns_are_read_one_after_another_between_heading_and_foot(columns, skew):
    image, draw = sheet(100 + 430 * columns)
    heading, foot = (
        "우리 마을 도서관 소식",
        "자세한 내용은 도서관 누리집의 공지 사항에서 확인하시기 바랍니다.",
    )
    write(draw, [heading], 120, 40, size=72)
    for column in range(columns):
        write(draw, PROSE[8 * column : 8 * column + 8], 60 + 430 * column, 200)
    write(draw, [foot], 60, 620)
    image = image.rotate(skew, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    assert squeezed(read(image).text) == squeezed([heading, *PROSE[: 8 * columns], foot])


def test_columns_with_a_narrow_gutter_and_a_broken_rule_are_not_interleaved():
    image, draw = sheet(900, 600)
    rows = ["".join(squeezed(PROSE))[start : start + 12] for start in range(0, 240, 12)]
    gutter = 60 + font_for("ko", SIZE).getlength(rows[0])
    rows = [re.sub("[^가-힣]", "가", row) for row in rows]
    write(draw, rows[:10], 60, 50)
    write(draw, rows[10:], gutter + 34, 50)
    for top in range(50, 50 + 10 * PITCH, PITCH):
        draw.line([gutter + 17, top + 14, gutter + 17, top + 30], fill=170)
    assert re.findall("[가-힣]+", "\n".join(squeezed(read(image).text))) == rows


@pytest.mark.parametrize("ruled", [True, False])
def test_a_table_is_read_row_by_row_with_a_line_for_each_cell(ruled):
    rows = [
        ["품목", "수량", "금액"],
        ["사과", "12", "36,000"],
        ["복숭아", "25", "98,500"],
        ["배", "47", "21,300"],
    ]
    image, draw = sheet(800, 500)
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            write(draw, [cell], 70 + 200 * x, 70 + 64 * y)
            if ruled:
                draw.rectangle([55 + 200 * x, 60 + 64 * y, 255 + 200 * x, 124 + 64 * y], outline=0)
    assert squeezed(read(image).text) == [cell for row in rows for cell in row]


def test_a_table_with_upright_rules_alone_is_read_row_by_row():
    rows = [
        ["기관", "서울 본관"],
        ["지정 시기", "지난해 봄"],
        ["추진 단계", "설계 완료"],
        ["완공 예정", "내년 가을"],
    ]
    image, draw = sheet(700, 450)
    draw.line([260, 50, 260, 380], width=2)
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            write(draw, [cell], 90 + 200 * x, 70 + 80 * y)
    assert squeezed(read(image).text) == squeezed([cell for row in rows for cell in row])


def test_a_cell_of_several_lines_is_finished_before_the_next():
    image, draw = sheet(1000, 400)
    for cell in range(4):
        left, top = 50 + 420 * (cell % 2), 50 + 120 * (cell // 2)
        draw.rectangle([left, top, left + 420, top + 120], outline=0, width=2)
        write(draw, PROSE[2 * cell : 2 * cell + 2], left + 15, top + 12)
    assert squeezed(read(image).text) == squeezed(PROSE[:8])


def test_a_heading_beside_a_large_ornament_is_not_lost():
    image, draw = sheet(600, 600)
    write(draw, ["2"], 60, 20, size=130)
    write(draw, ["도서관 소식과 행사 안내"], 150, 110)
    write(draw, PROSE[:6], 60, 240)
    assert "도서관소식과행사안내" in "".join(squeezed(read(image).text))


def test_reversed_shaded_and_underlined_lines_are_read():
    image, draw = sheet(600, 500)
    draw.rectangle([40, 50, 500, 105], fill=30)
    write(draw, PROSE[:1], 60, 56, fill=255)
    draw.rectangle([40, 140, 500, 245], fill=190)
    write(draw, PROSE[1:6], 60, 150)
    draw.line([60, 326, 420, 326], width=2)
    assert squeezed(read(image).text) == squeezed(PROSE[:6])


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_turned_page_reads_the_same_and_its_boxes_lie_on_the_page_as_loaded(turn):
    image = draw_page("ko", lines=6, turn=turn)
    result = read(image)
    assert result.rotate == turn
    assert squeezed(result.text) == squeezed(page_text("ko", lines=6))
    word = result.lines[1].words[1]
    crop = ImageOps.expand(image.crop(word.box).rotate(-turn, expand=True), 6, 255)
    assert read(crop, line=True).text == word.text


def test_vertical_writing_is_read_from_the_right():
    said = read(draw_page("ko", lines=6, columns=16, vertical=True)).text
    assert re.findall("[가-힣]", said) == re.findall("[가-힣]", "".join(page_text("ko", lines=6, columns=16)))


def test_pictures_rules_and_stamps_give_no_text():
    image, draw = sheet(1000, 800)
    write(draw, PROSE[:5], 60, 50)
    chance = np.random.default_rng(0)
    photo = Image.fromarray(chance.integers(0, 255, (30, 40), np.uint8)).resize((400, 300))
    image.paste(photo.filter(ImageFilter.GaussianBlur(2)), (60, 400))
    draw.line([60, 330, 900, 330], width=3)
    for x in range(60, 900, 16):
        draw.line([x, 360, x + 8, 360], width=2)
    draw.ellipse([650, 450, 800, 600], outline=90, width=5)
    draw.line(chance.integers([680, 480], [770, 570], (14, 2)).ravel().tolist(), fill=90, width=4)
    assert squeezed(read(image).text) == squeezed(PROSE[:5])


@pytest.mark.parametrize(("host", "script"), [("ja", "Jpan"), ("ru", "Cyrl")])
def test_a_korean_line_is_read_on_a_page_in_another_language(host, script):
    page = ImageOps.expand(draw_page(host, lines=8), (0, 0, 0, 60), 255)
    page.paste(draw_line(PROSE[0]), (48, page.height - 120))
    (result,) = docsort.classify(page, read=True)
    *others, korean = result.lines
    assert result.script == script
    assert (korean.script, korean.text) == ("Kore", PROSE[0])
    assert [(line.script, line.text) for line in others] == [
        (script, row) for row in page_text(host, lines=8)
    ]


def test_english_lines_are_read_too():
    (result,) = docsort.classify(draw_page("en", lines=5), read=True)
    assert {line.script for line in result.lines} == {"Latn"}
    assert result.lines[0].text == page_text("en", lines=5)[0]


def test_the_graph_engine_reads_a_page():
    image, draw = sheet(700, 300)
    write(draw, ["우리 마을 도서관", "", "오늘 문을 연다"], 50, 50, size=48)
    assert squeezed(read(image, engine="graph").text) == ["우리마을도서관", "오늘문을연다"]


def run(tool, *words):
    return subprocess.run(
        [Path(sys.executable).with_name(tool), *words], capture_output=True, encoding="utf8"
    )


def test_hocr_is_accepted_by_hocr_tools_and_ocrmypdf(tmp_path):
    from ocrmypdf.hocrtransform import HocrParser

    scan, output = tmp_path / 'a "b" & <c>; d.png', tmp_path / "page.hocr"
    image, draw = sheet(960, 500)
    write(draw, ["<참고> R&D 예산", *PROSE[:4]], 60, 50)
    write(draw, PROSE[4:9], 520, 50)
    image.save(scan)
    assert run("docsort", "read", scan, "--format", "hocr", "--output", output).returncode == 0
    rows = read(scan).text.splitlines()
    assert rows[0] == "<참고> R&D 예산"

    checked = run("hocr-check", output)
    assert "ok 3" in checked.stderr
    assert "not ok" not in checked.stderr
    assert run("hocr-lines", output).stdout.splitlines() == rows
    assert [word.text for word in HocrParser(output).parse().words] == " ".join(rows).split()


def test_hocr_keeps_the_place_of_a_file_that_cannot_be_read(tmp_path):
    (tmp_path / "a--.png").write_bytes(b"no image")
    draw_page("ko", lines=3).save(tmp_path / "b.png")
    done = run("docsort", "read", tmp_path, "--format", "hocr", "--jobs", "1")
    pages = ElementTree.fromstring(done.stdout).findall(".//*[@class='ocr_page']")
    assert done.returncode == 1
    assert [len(page.findall(".//*[@class='ocr_line']")) for page in pages] == [0, 3]
