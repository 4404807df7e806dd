"""Whatever is legible on a PDF's page gets read, and what the page has as sound text is never doubled."""

import io
from collections import Counter
from functools import partialmethod

import pikepdf
import pytest
from fontTools.pens.basePen import BasePen
from fontTools.subset import Subsetter
from fontTools.ttLib import TTFont
from pikepdf import Dictionary, Name

from docsort import pipeline
from docsort.loading import LoadOptions, load_pages
from docsort.output.layer_font import unicode_map
from docsort.searchable.pages import read_page
from docsort.types import Options
from reports.measure.viewers import VIEWERS, pdfium, poppler
from tests.drawing import draw_page, font_for, page_text
from tests.pdfs import annotate, hebrew_page, helvetica, print_text, scanned_pdf, shown
from tests.searchable.test_ocr import KOREAN, ocr, one, page

ENGLISH = page_text("en", 4)
PITCH = 54 * 0.36  # Of `page`, in points.


def draw(pdf, operators, *, number=1, under=False, font=None):
    sheet = pdf.pages[number - 1]
    name = sheet.add_resource(font or helvetica(), Name.Font)
    sheet.contents_add(pdf.make_stream(f"q {operators} Q".replace("/F ", f"{name} ").encode()), prepend=under)


def over_the_lines(pdf, rows, mode):
    """Text where `page` has its lines."""
    top = float(pdf.pages[0].mediabox[3]) - 37 + PITCH
    return f"BT /F 12 Tf {mode} Tr {PITCH} TL 23 {top} Td " + " ".join(f"({row}) '" for row in rows) + " ET"


def typed(rows, *, pages=1, is_mapped=True):
    """In an embedded font whose codes are the numbers of its glyphs."""
    program, subsetter = TTFont(font_for("en").path), Subsetter()
    subsetter.populate(text="".join(rows))
    subsetter.subset(program)
    program.save(data := io.BytesIO())
    codes = {chr(code): program.getGlyphID(name) for code, name in program.getBestCmap().items()}
    widths = [program["hmtx"][name][0] * 1000 // 2048 for name in program.getGlyphOrder()]
    pdf, name = pikepdf.new(), Name.Subset
    descriptor = Dictionary(
        FontName=name, Flags=4, Ascent=900, Descent=-200, FontFile2=pdf.make_stream(data.getvalue())
    )
    glyphs = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType2,
        BaseFont=name,
        FontDescriptor=descriptor,
        W=[0, widths],
        CIDToGIDMap=Name.Identity,
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.Type0,
        BaseFont=name,
        Encoding=Name("/Identity-H"),
        DescendantFonts=[glyphs],
    )
    if is_mapped:
        entries = [f"<{code:04X}> <{ord(letter):04X}>" for letter, code in codes.items()]
        font.ToUnicode = pdf.make_stream(unicode_map("bfchar", entries, 2))
    text = " ".join("<" + "".join(f"{codes[letter]:04X}" for letter in row) + "> '" for row in rows)
    font = pdf.make_indirect(font)
    for number in range(1, pages + 1):
        pdf.add_blank_page(page_size=(380, 260))
        draw(pdf, f"BT /F 12 Tf 20 TL 20 250 Td {text} ET", number=number, font=font)
    return pdf


def paste(pdf, image, number=1):
    scan = scanned_pdf(image)
    pdf.pages[number - 1].add_overlay(scan.pages[0], pikepdf.Rectangle(10, 5, 370, 140))
    return scan  # It must stay open until the PDF is saved.


class PathPen(BasePen):
    path = ""

    def _step(self, operator, *points):
        self.path += " ".join([*(f"{value:.0f}" for point in points for value in point), operator, ""])

    _moveTo, _lineTo, _curveToOne = (
        partialmethod(_step, "m"),
        partialmethod(_step, "l"),
        partialmethod(_step, "c"),
    )


def words(*rows):
    return Counter(" ".join(rows).split())


def test_a_scan_is_read_under_a_long_footer_a_watermark_and_a_hidden_stamp(tmp_path):
    pdf, footer = scanned_pdf(page("en")), "Copy made for the applicant, and not to be passed on. " * 3
    draw(pdf, f"BT /F 4 Tf 5 TL 9 20 Td ({footer}) ' ({footer}) ' ({footer}) ' ET")
    draw(pdf, "BT /F 60 Tf .6 g .94 .34 -.34 .94 60 10 Tm (DRAFT) Tj ET")
    draw(pdf, "BT /F 7 Tf 3 Tr 280 112 Td (Batch 12) Tj ET")
    result = one(pdf, tmp_path)
    assert (result.status, result.read) == ("ok", (1,))
    assert words(pdfium(result.target)[0]) == words(*ENGLISH, footer * 3, "DRAFT Batch 12")


def test_a_picture_in_a_typed_page_is_read_and_does_not_turn_the_page(tmp_path):
    pdf = typed(ENGLISH, pages=2)
    scan = paste(pdf, page(turn=180))
    result = one(pdf, tmp_path, also=["text"])
    scan.close()
    assert (result.read, result.had_text, result.turned) == ((1,), (2,), ())
    for text in (pdfium(result.target)[0], result.also[0].read_text("utf8").split("\f")[0]):
        assert words(text) == words(*ENGLISH, *KOREAN)


def test_text_that_is_drawn_as_outlines_is_read(tmp_path):
    pdf, font = typed(ENGLISH), TTFont(font_for("en").path)
    glyphs, steps, x = font.getGlyphSet(), [], 0
    for letter in "Harvest festival":
        glyph, pen = glyphs[font.getBestCmap()[ord(letter)]], PathPen(glyphs)
        glyph.draw(pen)
        steps.append(f"q 1 0 0 1 {x} 0 cm {pen.path} f Q")
        x += glyph.width
    draw(pdf, f".006 0 0 .006 20 80 cm {' '.join(steps)}")
    assert words(poppler(one(pdf, tmp_path).target)[0]) == words(*ENGLISH, "Harvest festival")


def test_a_font_without_a_true_map_gives_way_to_what_is_read(tmp_path):
    pdf = typed(ENGLISH, is_mapped=False)
    print_text(pdf, pdf.pages[0], "Sound footer stays")
    result = one(pdf, tmp_path)
    for viewer in VIEWERS.values():
        assert words(viewer(result.target)[0]) == words(*ENGLISH, "Sound footer stays")
    assert shown(result.target) == shown(tmp_path / "in.pdf")
    [again] = ocr(result.target, tmp_path / "again.pdf")
    [redone] = ocr(result.target, tmp_path / "redone.pdf", redo=True)
    assert (again.action, poppler(redone.target)) == ("copy", poppler(result.target))


def test_formulas_are_no_evidence_against_their_font(tmp_path):
    pdf = typed(["a0, a1, ..., aN-1 = F(T)", "0 < i, j < N + K", "(u, v) = (v, u) + Di,j"])
    assert one(pdf, tmp_path).action == "copy"


def test_a_page_keeps_its_old_text_until_its_engine_is_installed(tmp_path):
    pdf = scanned_pdf(hebrew_page())
    draw(pdf, over_the_lines(pdf, ENGLISH, 3))
    result = one(pdf, tmp_path, routes={"Hebr": "absent"})
    assert (result.status, result.action, result.unread) == ("incomplete", "copy", (1,))


@pytest.mark.parametrize("is_under_picture", [False, True])
def test_a_scanners_junk_is_replaced_and_its_sound_text_is_kept(tmp_path, is_under_picture):
    for name, image in {"junk": page(), "sound": page("en")}.items():
        pdf = scanned_pdf(image)
        draw(pdf, over_the_lines(pdf, ENGLISH, 0 if is_under_picture else 3), under=is_under_picture)
        pdf.save(tmp_path / f"{name}.pdf")
    junk, sound = ocr(tmp_path, tmp_path / "out")
    assert words(poppler(junk.target)[0]) == words(*KOREAN)
    assert (sound.action, sound.had_text) == ("copy", (1,))


def test_the_lines_that_an_earlier_ocr_missed_are_added(tmp_path):
    page("en").save(tmp_path / "a.png", dpi=(200, 200))
    [first] = ocr(tmp_path / "a.png", tmp_path / "a.pdf")
    with pikepdf.open(first.target) as pdf:
        layer = pdf.pages[0].Contents[0]
        layer.write(layer.read_bytes().rpartition(b"BT")[0] + b"Q\n")
        result = one(pdf, tmp_path)
    assert words(poppler(result.target)[0]) == words(*ENGLISH)


@pytest.mark.parametrize("showing", ["(old) '", '1 2 (old) "'])
def test_redo_leaves_visible_text_where_it_was(tmp_path, showing):
    pdf = scanned_pdf(page())
    draw(pdf, f"BT /F 9 Tf 10 TL 200 26 Td 3 Tr {showing} 0 Tr T* (A stamp) Tj ET")
    result = one(pdf, tmp_path, redo=True)
    assert "old" not in pdfium(result.target)[0]
    assert shown(result.target) == shown(tmp_path / "in.pdf")


def test_neither_a_comment_nor_what_is_redacted_gets_into_the_text(tmp_path):
    pdf = scanned_pdf(draw_page("en", lines=5))
    width, height = map(float, list(pdf.pages[0].mediabox)[2:])
    rows = [
        (9, height - 23 - PITCH * (place + 1), width - 9, height - 23 - PITCH * place) for place in range(5)
    ]
    fill = f"0 0 {width} {height} re f"
    annotate(pdf, "Highlight", rows[0], f"/Multiply gs 1 1 0 rg {fill}")
    annotate(pdf, "Square", rows[1], fill)
    annotate(pdf, "Redact", rows[2])
    annotate(
        pdf,
        "FreeText",
        rows[3],
        f"1 g {fill} 0 g BT /F 12 Tf 30 {rows[3][1] + 5} Td (Withheld by order) Tj ET",
    )
    annotate(pdf, "FreeText", (9, 2, 200, 20), "BT /F 12 Tf 12 6 Td (Private remark) Tj ET")
    result, text = one(pdf, tmp_path), page_text("en", 5)
    assert words(pdfium(result.target)[0]) == words(text[0], text[4])


def test_a_typed_pdf_is_looked_at_once_however_many_pages_it_has(tmp_path, monkeypatch):
    """Once for its font, and once for the picture at the foot of every page."""
    pdf = typed(ENGLISH, pages=8)
    scans = [paste(pdf, draw_page("en", lines=2, seed=3), number) for number in range(5, 9)]
    for number in range(1, 5):
        draw(pdf, f"10 {150 + number} 360 100 re 190 150 m 190 160 l S", number=number)
    pdf.save(tmp_path / "in.pdf")
    read, real = [], pipeline.read_page
    monkeypatch.setattr(
        pipeline, "read_page", lambda page, *rest: read.append(page.number) or real(page, *rest)
    )
    pages = [
        read_page(sheet, Options(), LoadOptions(), redo=False) for sheet in load_pages(tmp_path / "in.pdf")
    ]
    assert [one.has_new_text for one in pages] == [False] * 4 + [True] * len(scans)
    assert read == [1, 5]


def test_a_claim_that_all_text_is_tagged_is_withdrawn(tmp_path):
    pdf = scanned_pdf(page())
    with pdf.open_metadata() as metadata:
        metadata["{http://www.aiim.org/pdfua/ns/id/}part"] = "1"
        metadata["pdfaid:part"], metadata["pdfaid:conformance"], metadata["dc:title"] = "2", "A", "Notice"
    result = one(pdf, tmp_path)
    assert "no longer claims PDF/UA or level A of PDF/A" in result.reason
    with pikepdf.open(result.target) as after:
        metadata = after.open_metadata()
        assert (metadata.pdfa_status, metadata["dc:title"]) == ("2B", "Notice")
        assert not any("pdfua" in key for key in metadata)
