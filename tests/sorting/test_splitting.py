"""A part of a PDF looks as its pages did, and holds nothing of the others."""

import numpy as np
import pikepdf
import pypdfium2
import pytest
from pikepdf import Array, Dictionary, Name, String

from docsort.sorting.splitting import extract_pages

SECRETS = b"ALPHA-SECRET", b"BRAVO-SECRET"
BOX = [0, 0, 200, 200]


def form(pdf, content, **entries):
    return pdf.make_stream(content, Type=Name.XObject, Subtype=Name.Form, BBox=BOX, **entries)


def text(number):
    return b"BT /F 20 Tf 10 100 Td (%s) Tj ET" % SECRETS[number]


def as_image(pdf, shared, number):
    samples = {"Width": 12, "Height": 1, "BitsPerComponent": 8, "ColorSpace": Name.DeviceGray}
    shared.XObject[f"/I{number}"] = pdf.make_stream(SECRETS[number], Subtype=Name.Image, **samples)
    return b"100 0 0 100 0 0 cm /I%d Do" % number


def in_a_form(pdf, shared, number, **entries):
    shared.XObject[f"/X{number}"] = form(pdf, as_image(pdf, shared, number), **entries)
    return b"/X%d Do" % number


def in_a_form_with_the_shared_list(pdf, shared, number):
    return in_a_form(pdf, shared, number, Resources=shared)


def in_a_pattern(pdf, shared, number):
    tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "BBox": BOX, "XStep": 200, "YStep": 200}
    shared.Pattern[f"/P{number}"] = pdf.make_stream(as_image(pdf, shared, number), Resources=shared, **tiling)
    return b"/Pattern cs /P%d scn 0 0 200 200 re f" % number


def in_a_soft_mask(pdf, shared, number):
    group = Dictionary(S=Name.Transparency, CS=Name.DeviceGray)
    mask = form(pdf, as_image(pdf, shared, number), Resources=shared, Group=group)
    shared.ExtGState[f"/G{number}"] = Dictionary(SMask=Dictionary(S=Name.Luminosity, G=mask))
    return b"/G%d gs 0 0 200 200 re f" % number


def as_text(_pdf, _shared, number):
    return text(number)


def document(paint=as_text):
    """Two pages that inherit one list of resources."""
    pdf = pikepdf.new()
    font = Dictionary(F=Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica))
    kinds = {kind: Dictionary() for kind in ("XObject", "Pattern", "ExtGState", "Properties")}
    shared = pdf.make_indirect(Dictionary(Font=font, **kinds))
    for number in range(2):
        page = pdf.add_blank_page(page_size=BOX[2:])
        page.Contents = pdf.make_stream(paint(pdf, shared, number))
        del page.obj.Resources
    pdf.Root.Pages.Resources = shared
    return pdf


def rendered(path, index):
    with pypdfium2.PdfDocument(path) as pdf:
        pdf.init_forms()
        return pdf[index].render(grayscale=True).to_numpy().copy()


def split(pdf, folder):
    """Checks both parts, and returns the first."""
    pdf.save(folder / "whole.pdf", compress_streams=False)
    for number in 1, 0:
        extract_pages(folder / "whole.pdf", [number + 1], 2, folder / "part.pdf")
        data, picture = (folder / "part.pdf").read_bytes(), rendered(folder / "part.pdf", 0)
        assert [secret in data for secret in SECRETS] == [number == 0, number == 1]
        assert np.array_equal(picture, rendered(folder / "whole.pdf", number))
        assert picture.min() < 200
    return pikepdf.open(folder / "part.pdf")


@pytest.mark.parametrize(
    "paint", [as_text, as_image, in_a_form, in_a_form_with_the_shared_list, in_a_pattern, in_a_soft_mask]
)
def test_one_list_of_resources(paint, tmp_path):
    assert split(document(paint), tmp_path).check_pdf_syntax() == []


def test_a_hidden_layer_stays_hidden(tmp_path):
    pdf = document()
    layer = pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Notes"))
    pdf.Root.OCProperties = Dictionary(OCGs=[layer], D=Dictionary(OFF=[layer]))
    pdf.Root.Pages.Resources.Properties.L = layer
    pdf.pages[0].contents_add(pdf.make_stream(b"/OC /L BDC 0 0 200 200 re f EMC"))
    split(pdf, tmp_path)
    assert rendered(tmp_path / "part.pdf", 0).mean() > 200


def test_a_form_keeps_the_fields_of_its_own_pages(tmp_path):
    pdf = document(lambda *_: b"")
    group = pdf.make_indirect(Dictionary(T="applicant", Kids=[]))
    for number, page in enumerate(pdf.pages):
        entries = {"Subtype": Name.Widget, "FT": Name.Tx, "F": 4, "Rect": [10, 10, 190, 40], "P": page.obj}
        field = Dictionary(T=f"name{number}", V=String(SECRETS[number]), Parent=group, **entries)
        page.Annots = [pdf.make_indirect(field)]
        group.Kids.append(page.Annots[0])
    pdf.pages[0].Annots[0].A = Dictionary(S=Name.ResetForm, Fields=list(group.Kids))
    pdf.Root.AcroForm = Dictionary(
        Fields=[group],
        NeedAppearances=True,
        DA="/F 12 Tf 0 g",
        DR=pdf.Root.Pages.Resources,
        XFA=pdf.make_stream(b" ".join(SECRETS)),
    )
    part = split(pdf, tmp_path)
    [field] = part.Root.AcroForm.Fields[0].Kids
    assert (bytes(field.V), field.objgen) == (SECRETS[0], part.pages[0].Annots[0].objgen)


def test_links_bookmarks_and_attachments_bring_no_other_page(tmp_path):
    pdf, both = document(), b" ".join(SECRETS)
    for page, other in zip(pdf.pages, reversed(pdf.pages), strict=True):
        link = Dictionary(Subtype=Name.Link, Rect=BOX, Border=[0, 0, 0], Dest=Array([other.obj, Name.Fit]))
        page.Annots = [link]
        page.PieceInfo = Dictionary(Private=String(both))
    with pdf.open_outline() as outline:
        outline.root.append(pikepdf.OutlineItem(both.decode(), 1))
    pdf.attachments["source.txt"] = both
    pdf.docinfo["/Title"] = both
    assert len(split(pdf, tmp_path).pages) == 1
