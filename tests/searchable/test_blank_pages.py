"""`ocr --drop-blank`."""

import numpy as np
import pikepdf
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageOps

import docsort
from reports.measure.viewers import poppler
from tests.drawing import draw_page, page_text
from tests.pdfs import phrases_found, scanned_pdf

DPI = 150
SIZE = 620, 874  # A6.


def sheet(draw=lambda _pen: None, paper=(244, 242, 235)):
    image = Image.new("RGB", SIZE, paper)
    draw(ImageDraw.Draw(image))
    grain = np.random.default_rng(0).normal(0, 3, (*SIZE[::-1], 1))
    return Image.fromarray(np.clip(np.asarray(image) + grain, 0, 255).astype(np.uint8))


def dust(pen):
    for x, y in np.random.default_rng(1).integers(20, 600, (25, 2)).tolist():
        pen.ellipse((x, y, x + 2, y + 2), "black")


def show_through():
    print_behind = ImageOps.mirror(draw_page("en", lines=12).resize(SIZE)).filter(
        ImageFilter.GaussianBlur(1.5)
    )
    return Image.blend(sheet(), print_behind.convert("RGB"), 0.1)


BLANK = {
    "clean": sheet,
    "dust": lambda: sheet(dust),
    "shadow": lambda: sheet(lambda pen: pen.polygon([(0, 0), (25, 0), (6, SIZE[1]), (0, SIZE[1])], "black")),
    "holes": lambda: sheet(lambda pen: [pen.ellipse((50, y, 85, y + 35), "black") for y in (180, 650)]),
    "fold": lambda: sheet(lambda pen: pen.line([(0, 290), (SIZE[0], 294)], (190, 190, 190), 2)),
    "staple": lambda: sheet(lambda pen: pen.line([(50, 80), (110, 45)], "black", 4)),
    "show-through": show_through,
}
MARKED = {
    "pencil tick": lambda: sheet(
        lambda pen: pen.line([(300, 400), (308, 412), (325, 385)], (190, 190, 190), 2)
    ),
    "digit": lambda: sheet(lambda pen: pen.text((300, 840), "1", "black", font_size=20)),
    "note at the edge": lambda: sheet(lambda pen: pen.text((8, 400), "x7", "black", font_size=20)),
    "yellow marker": lambda: sheet(lambda pen: pen.line([(200, 300), (400, 300)], (250, 245, 120), 20)),
    "dot in the middle": lambda: sheet(lambda pen: pen.ellipse((300, 400, 335, 435), "black")),
    "line to sign on": lambda: sheet(lambda pen: pen.line([(200, 700), (500, 700)], "black", 2)),
    "sky": lambda: (
        Image.linear_gradient("L").resize(SIZE).point(lambda level: 150 + level // 3).convert("RGB")
    ),
    "night": lambda: sheet(paper=(20, 20, 30)),
}


def test_blank_backs_go_and_any_mark_stays(tmp_path):
    first, *others = (make() for make in (MARKED | BLANK).values())
    first.save(tmp_path / "a.tif", save_all=True, append_images=others, dpi=(DPI, DPI))
    [result] = docsort.ocr(tmp_path / "a.tif", tmp_path / "a.pdf", drop_blank=True)
    assert [[*MARKED, *BLANK][number - 1] for number in result.dropped] == [*BLANK]
    assert len(poppler(result.target)) == len(MARKED)


@pytest.mark.parametrize("suffix", [".tif", ".pdf"])
def test_the_pdf_and_the_text_beside_it_have_the_same_pages(tmp_path, suffix):
    blank, scan = Image.new("L", SIZE, 255), (tmp_path / "scan").with_suffix(suffix)
    blank.save(scan, save_all=True, append_images=[draw_page("ko", lines=3), blank])
    [result] = docsort.ocr(scan, tmp_path / "out", drop_blank=True, also=["text"])
    assert (result.status, result.pages, result.dropped) == ("ok", 3, (1, 3))
    for [text] in poppler(result.target), result.also[0].read_text("utf8").split("\f"):
        assert phrases_found(text, page_text("ko", 3)) > 0.8
    [whole] = docsort.ocr(scan, tmp_path / "out")
    assert (whole.target, whole.dropped, len(poppler(whole.target))) == (result.target, (), 3)


def test_a_page_with_a_comment_stays_and_so_does_the_first_of_a_blank_file(tmp_path):
    pdf = scanned_pdf(*[Image.new("L", SIZE, 255)] * 3)
    pdf.save(tmp_path / "blank.pdf")
    note = pikepdf.Dictionary(
        Subtype=pikepdf.Name.Text, Rect=[9, 9, 29, 29], Contents="Missing in the original"
    )
    pdf.pages[1].Annots = [pdf.make_indirect(note)]
    pdf.save(tmp_path / "noted.pdf")
    assert [result.dropped for result in docsort.ocr(tmp_path, tmp_path / "out", drop_blank=True)] == [
        (2, 3),
        (1, 3),
    ]
