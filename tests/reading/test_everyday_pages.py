"""Kinds of everyday page on which text is easily lost or invented. Each test draws its own."""

import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageChops, ImageDraw, ImageFilter, ImageOps

import docsort
from tests.command import run
from tests.drawing import draw_line, draw_page, font_for, page_text
from tests.pdfs import hebrew_page

PROSE = page_text("ko", lines=12, columns=20)


def blank(width=1000, height=600, ground="white"):
    image = Image.new("RGB", (width, height), ground)
    return image, ImageDraw.Draw(image)


def write(draw, text, left, middle, size=30, fill="black", anchor="lm", **options):
    draw.text((left, middle), text, fill, font_for("ko", size), anchor, **options)


def lines_of(image):
    (result,) = docsort.read(image)
    return squeezed(result.text.splitlines())


def squeezed(rows):
    return [row.replace(" ", "") for row in rows]


def test_a_contents_page_keeps_its_titles_and_drops_its_leaders():
    entries = [
        ("머리말", "3"),
        ("도서관의 역사", "15"),
        ("자료를 모으는 방법", "48"),
        ("앞으로 할 일", "126"),
    ]
    image, draw = blank()
    for row, (title, number) in enumerate(entries):
        y = 100 + 70 * row
        write(draw, title, 80, y)
        write(draw, number, 920, y, anchor="rm")
        for x in range(100 + int(font_for("ko", 30).getlength(title)), 850, 11):
            draw.ellipse([x, y, x + 3, y + 3], fill="black")
    assert lines_of(image) == squeezed(cell for entry in entries for cell in entry)


@pytest.mark.parametrize("band", ["#1f3a68", "#e07b28", "#3a8a5c"])
def test_a_white_header_on_a_coloured_band_is_read(band):
    rows = [["과목", "교실", "정원"], ["서예", "별관", "18명"], ["합창", "강당", "40명"]]
    image, draw = blank(900, 400)
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            box = [60 + 260 * x, 60 + 70 * y, 320 + 260 * x, 130 + 70 * y]
            draw.rectangle(box, fill=None if y else band, outline="gray")
            write(draw, cell, box[0] + 130, box[1] + 35, fill="black" if y else "white", anchor="mm")
    assert lines_of(image) == [cell for row in rows for cell in row]


def test_a_tilted_sign_is_read():
    sign, draw = blank(640, 360, "#17643b")
    draw.rectangle([12, 12, 627, 347], outline="white", width=5)
    write(draw, "공원 입구", 320, 120, 84, "white", "mm")
    write(draw, "Park Entrance", 320, 250, 52, "white", "mm")
    photo = sign.rotate(-5, Image.Resampling.BICUBIC, expand=True, fillcolor="#a9b4c0")
    assert lines_of(ImageOps.expand(photo, 60, "#a9b4c0")) == ["공원입구", "ParkEntrance"]


def test_outlined_text_on_a_picture_is_read():
    blobs = np.random.default_rng(1).integers(40, 230, (5, 12, 3), np.uint8)
    image = Image.fromarray(blobs).resize((1000, 400), Image.Resampling.BICUBIC)
    text = "내일 아침에 다시 만나기로 했다"
    write(ImageDraw.Draw(image), text, 500, 300, 46, "white", "mm", stroke_width=3, stroke_fill="black")
    assert lines_of(image) == squeezed([text])


def test_an_enlarged_total_stays_whole_on_a_receipt_that_lies_on_a_table():
    rows = [("공책", "3,500"), ("연필", "1,200"), ("합계", "44,700"), ("받은돈", "50,000")]
    receipt, y = Image.new("L", (520, 420), 245), 40
    for name, amount in rows:
        row = Image.new("L", (520, 44), 245)
        write(ImageDraw.Draw(row), name, 40, 22)
        write(ImageDraw.Draw(row), amount, 480, 22, anchor="rm")
        row = row.resize((520, 88)) if name == "합계" else row
        receipt.paste(row, (0, y))
        y += row.height + 8
    grain = np.random.default_rng(0).normal(105, 22, (260, 6)).astype(np.uint8)
    table = Image.fromarray(grain).resize((1100, 900), Image.Resampling.BICUBIC)
    table.paste(receipt, (280, 230))
    assert lines_of(table) == [cell for row in rows for cell in row]


def test_dot_matrix_print_is_read():
    rows = ["물품 인수증 보관용", "수량 30 상자 금액 750,000원"]
    pins = Image.new("1", (340, 70))
    for place, row in enumerate(rows):
        write(ImageDraw.Draw(pins), row, 12, 20 + 32 * place, 22, 1)
    image, draw = blank(3 * pins.width, 3 * pins.height)
    for y, x in 3 * np.argwhere(pins):
        draw.rectangle([x, y, x + 1, y + 1], fill="#303030")
    assert lines_of(image) == squeezed(rows)


def test_a_name_under_a_red_seal_is_read_and_the_seal_is_not():
    rows = ["위의 사실을 확인합니다.", "우리 마을 도서관 관장"]
    image, draw = blank(900, 450)
    write(draw, rows[0], 450, 100, anchor="mm")
    write(draw, rows[1], 220, 280, 42)
    seal, draw = blank(*image.size)
    draw.rectangle([560, 215, 690, 345], outline="#d8282c", width=5)
    for place, text in enumerate(["우리마", "을도서", "관장인"]):
        write(draw, text, 625, 240 + 39 * place, 40, "#d8282c", "mm")
    assert lines_of(ImageChops.multiply(image, seal)) == squeezed(rows)


@pytest.mark.parametrize("number", ["- 1 -", "- 27 -", "4"])
def test_a_page_number_is_read(number):
    image, draw = blank(800, 700)
    for place, row in enumerate(PROSE[:4]):
        write(draw, row, 80, 80 + 50 * place)
    write(draw, number, 400, 620, 26, anchor="mm")
    assert lines_of(image) == squeezed([*PROSE[:4], number])


@settings(max_examples=8)
@given(left=st.integers(2, 820), middle=st.integers(20, 1380))
def test_a_lone_line_is_read_and_boxed_wherever_it_stands_on_a_blank_page(left, middle):
    image, draw = blank(1000, 1400)
    write(draw, "접수 확인서", left, middle)
    (line,) = docsort.read(image)[0].lines
    assert line.text == "접수 확인서"
    np.testing.assert_allclose(line.box, ImageOps.invert(image).getbbox(), atol=6)


def test_a_faint_note_far_out_in_the_margin_is_read():
    image, draw = blank(1200, 1400)
    for row, text in enumerate(PROSE[:4]):
        write(draw, text, 100, 100 + 50 * row)
    write(draw, "담당자 확인 바람", 930, 1340, fill=(220, 220, 220))
    assert lines_of(image) == squeezed([*PROSE[:4], "담당자 확인 바람"])


def test_underlined_lines_stay_whole():
    image, draw = blank(760, 300)
    for place, row in enumerate(PROSE[:3]):
        write(draw, row, 50, 70 + 60 * place)
        draw.line([50, 87 + 60 * place, 50 + font_for("ko", 30).getlength(row), 87 + 60 * place], "black", 2)
    assert lines_of(image) == squeezed(PROSE[:3])


def write_down(draw, text, centre, top, size):
    for place, character in enumerate(text):
        write(draw, character, centre, top + 1.08 * size * place, size, anchor="mm")


def test_short_vertical_writing_is_read_from_the_right():
    image, draw = blank(280, 480)
    write_down(draw, "책을 읽는 마을", 180, 70, 44)
    write_down(draw, "꿈이 자라는 곳", 100, 70, 44)
    assert lines_of(image) == ["책을읽는마을", "꿈이자라는곳"]


def test_vertical_and_turned_lines_are_read_beside_horizontal_ones():
    image, draw = blank(1000, 560)
    for place, row in enumerate(PROSE[:8]):
        write(draw, row, 190, 70 + 55 * place)
    write_down(draw, "도서관소식", 920, 100, 36)
    image.paste(draw_line("이용 안내와 신청").rotate(90, expand=True), (40, 120))
    (result,) = docsort.read(image)
    found = {
        line.text.replace(" ", ""): (line.direction, round(line.angle / 90) % 4) for line in result.lines
    }
    assert found.pop("도서관소식") == ("vertical", 0)
    assert found.pop("이용안내와신청") == ("horizontal", 1)
    assert found == dict.fromkeys(squeezed(PROSE[:8]), ("horizontal", 0))


def test_an_ellipsis_is_text():
    image, draw = blank(600, 400, "gray")
    draw.ellipse([30, 30, 570, 370], "white", "black", 4)
    write(draw, "정말이야?", 300, 165, 42, anchor="mm")
    write(draw, "믿을 수가 없어…!", 300, 230, 42, anchor="mm")
    assert [row.replace("...", "…") for row in lines_of(image)] == ["정말이야?", "믿을수가없어…!"]


@pytest.mark.parametrize("ruled", [True, False])
def test_a_letter_spaced_label_is_one_line(ruled):
    rows = [("성명", "김하늘"), ("근무처", "마을 도서관"), ("기간", "삼 년 두 달"), ("비고", "해당 없음")]
    image, draw = blank(900, 450)
    for place, (label, value) in enumerate(rows):
        y = 90 + 80 * place
        for x, character in zip(np.linspace(90, 230, len(label)), label, strict=True):
            write(draw, character, x, y)
        write(draw, value if ruled else f": {value}", 320 if ruled else 280, y)
        for left, right in ((60, 290), (290, 820)) if ruled else ():
            draw.rectangle([left, y - 40, right, y + 40], outline="black", width=2)
    expected = [cell for row in rows for cell in row] if ruled else [":".join(row) for row in rows]
    assert lines_of(image) == squeezed(expected)


def test_curved_lines_with_no_leading_are_read_one_by_one():
    flat, draw = blank(760, 420)
    for place, row in enumerate(PROSE[:8]):
        write(draw, row, 60, 60 + 32 * place, 32)
    pixels = np.array(flat)
    for x in range(flat.width):
        pixels[:, x] = np.roll(pixels[:, x], round(50 - 50 * (x / 380 - 1) ** 2), axis=0)
    assert lines_of(Image.fromarray(pixels)) == squeezed(PROSE[:8])


def test_small_print_and_a_huge_title_are_both_read():
    image, draw = blank(2400, 3300)
    write(draw, "가을 축제", 200, 500, 420)
    for place, row in enumerate(PROSE[:6]):
        write(draw, row, 200, 2600 + 36 * place, 22)
    assert lines_of(image) == squeezed(["가을 축제", *PROSE[:6]])


def test_a_receipt_longer_than_a_tile_loses_no_line():
    image, draw = blank(500, 6000)
    rows = [f"품목 {number} 수량 {number % 7 + 1}" for number in range(100, 218)]
    for place, row in enumerate(rows):
        write(draw, row, 40, 50 + 50 * place, 26)
    assert lines_of(image) == squeezed(rows)


def show_through(language, strength):
    back = ImageOps.mirror(draw_page(language, lines=14)).filter(ImageFilter.GaussianBlur(1.2))
    return back.point(lambda level: 248 - (255 - level) * strength)


@pytest.mark.parametrize("strength", [0.1, 0.25])
@pytest.mark.parametrize("language", ["en", "ko"])
def test_show_through_alone_is_no_text(language, strength):
    page = show_through(language, strength)
    assert [result.status for result in (*docsort.classify(page), *docsort.read(page))] == ["no_text"] * 2


def test_show_through_below_real_lines_is_not_read():
    page = show_through("ko", 0.2)
    for place, row in enumerate(PROSE[:2]):
        write(ImageDraw.Draw(page), row, 64, 85 + 52 * place, 32)
    (result,) = docsort.classify(page, read=True)
    assert (result.label, result.rotate) == ("korean", 0)
    assert squeezed(line.text for line in result.lines) == squeezed(PROSE[:2])


def test_faint_print_is_not_taken_for_show_through():
    faded = draw_page("ko", lines=4).point(lambda level: 195 + level * 0.2)
    assert docsort.classify(faded)[0].label == "korean"
    assert lines_of(faded) == squeezed(page_text("ko", lines=4))


@settings(max_examples=6)
@given(radius=st.integers(8, 20), spacing=st.floats(2.6, 8), both_sides=st.booleans())
def test_binder_holes_are_no_text_and_hide_none(radius, spacing, both_sides):
    image, draw = blank(1240, 1750, "#f2f2f2")
    for y in np.arange(40, 1710, radius * spacing):
        for x in (50, 1190)[: 1 + both_sides]:
            draw.circle((x, y), radius, "#181818")
    assert docsort.classify(image)[0].status == "no_text"
    draw.text((220, 200), "Please return the keys to the front desk.", "black", font_for("en", 26))
    (result,) = docsort.classify(image)
    assert (result.status, result.script, result.rotate) == ("ok", "Latn", 0)


def test_writing_that_cannot_be_made_out_is_never_no_text():
    scrawl = draw_page("en", lines=14, size=16).filter(ImageFilter.GaussianBlur(2.2))
    assert docsort.classify(scrawl)[0].status != "no_text"


def test_read_says_which_lines_it_left_unread(tmp_path):
    hebrew_page().save(tmp_path / "notice.png")
    draw_page("ko", lines=3).save(tmp_path / "letter.png")
    done = run("read", tmp_path, env={"PATH": ""})
    assert done.returncode == 0
    (message,) = done.stderr.decode().splitlines()
    assert all(part in message for part in ("notice.png", "4 lines", "tesseract-ocr-heb"))


def test_the_confidence_of_read_is_measured():
    stream = io.BytesIO()
    draw_line("도서관 이용 안내").save(stream, "png")
    (short,), (long,) = docsort.read(stream.getvalue()), docsort.read(draw_page("ko"))
    assert short.confidence < long.confidence <= 1
    assert sum(long.probabilities.values()) == pytest.approx(1)


@pytest.mark.parametrize("language", ["ru", "zh-Hans", "ja"])
def test_faint_print_differs_from_show_through_in_any_script_and_either_way_up(language):
    ghost = show_through(language, 0.25)
    for turn in (0, 180):
        assert docsort.classify(ghost.rotate(turn))[0].status == "no_text"
        (result,) = docsort.classify(ImageOps.mirror(ghost).rotate(turn))
        assert (result.status, result.rotate) == ("ok", turn)
