"""Each kind of image file looks in its PDF as it does in a picture viewer."""

import numpy as np
import pikepdf
import pypdfium2
import pytest
from PIL import ExifTags, Image, ImageDraw, ImageOps

import docsort
from tests.pdfs import difference, shown, stored_images


def picture(mode="RGB"):
    """No text, and unlike itself in every turn and mirror."""
    image = Image.new("RGB", (408, 300), "white")
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, 250, 90), (150, 20, 20))
    draw.rectangle((0, 0, 70, 230), (20, 20, 120))
    return image.convert(mode, dither=Image.Dither.NONE)


def pdf_of(path):
    [result] = docsort.ocr(path, path.with_name("out.pdf"), jobs=1)
    assert result.target, result.reason
    return result.target


def page_sizes(path):
    return [page.get_size() for page in pypdfium2.PdfDocument(path)]


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("name", ["a.jpg", "a.tif"])
def test_a_turned_or_mirrored_photo_is_shown_as_its_exif_says(tmp_path, name, orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    picture().save(tmp_path / name, exif=exif, dpi=(144, 144), compression="jpeg")
    expected = ImageOps.exif_transpose(Image.open(tmp_path / name))
    pdf = pdf_of(tmp_path / name)
    assert page_sizes(pdf) == [pytest.approx([side / 2 for side in expected.size])]
    assert difference(shown(pdf), expected) < 2


@pytest.mark.parametrize(
    ("name", "mode", "settings"),
    [
        ("a.jpg", "RGB", {"progressive": True}),
        ("a.jpg", "L", {}),
        ("a.jp2", "RGB", {}),
        ("a.png", "RGB", {}),
        ("a.png", "P", {}),
        ("a.tif", "1", {"compression": "group4"}),
    ],
)
def test_data_that_a_pdf_can_hold_is_copied(tmp_path, name, mode, settings):
    picture(mode).save(tmp_path / name, **settings)
    pdf = pdf_of(tmp_path / name)
    data = stored_images(pdf)[0]
    assert data[len(data) // 2 :] in (tmp_path / name).read_bytes()  # The header loses its comments.
    assert difference(shown(pdf), picture(mode)) < 3


@pytest.mark.parametrize("mode", ["L", "RGB", "YCbCr"])
def test_the_jpeg_strips_of_a_tiff_become_one_jpeg_without_loss(tmp_path, mode):
    picture(mode).save(tmp_path / "a.tif", compression="jpeg", strip_size=16 * 408 * len(mode[:3]))
    scan = Image.open(tmp_path / "a.tif")
    assert len(scan.tag_v2[ExifTags.Base.StripOffsets]) > 9
    with pikepdf.open(pdf_of(tmp_path / "a.tif")) as pdf:
        stored = pikepdf.PdfImage(pdf.pages[0].Resources.XObject.Scan).as_pil_image()
        assert stored.format == "JPEG"
        assert np.array_equal(np.asarray(stored.convert("RGB")), np.asarray(scan.convert("RGB")))


@pytest.mark.parametrize("name", ["a.bmp", "a.gif", "a.webp", "a.avif", "a.tif", "a.ppm"])
def test_other_formats_keep_their_colours(tmp_path, name):
    picture().save(tmp_path / name)
    assert difference(shown(pdf_of(tmp_path / name)), picture()) < 3


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_sixteen_bits_and_transparency_are_shown_on_white(tmp_path, name):
    gray = picture("L")
    Image.fromarray(np.asarray(gray).astype(np.uint16) * 257).save(tmp_path / name)
    assert difference(shown(pdf_of(tmp_path / name)), gray) < 2
    Image.merge("LA", (Image.new("L", gray.size), ImageOps.invert(gray))).save(tmp_path / name)
    assert difference(shown(pdf_of(tmp_path / name)), gray) < 2


def test_a_fax_keeps_its_pages_its_shape_and_its_one_bit(tmp_path):
    pages = [picture("1"), picture("1").rotate(180)]
    pages[0].save(
        tmp_path / "a.tif", save_all=True, append_images=pages[1:], compression="group3", dpi=(204, 98)
    )
    path = pdf_of(tmp_path / "a.tif")
    assert page_sizes(path) == [pytest.approx((408 / 204 * 72, 300 / 98 * 72), abs=0.5)] * 2
    assert all(difference(shown(path, number), page) < 2 for number, page in enumerate(pages, 1))
    with pikepdf.open(path) as pdf:
        image = pdf.pages[1].Resources.XObject.Scan
        assert (image.Width, image.Height, image.BitsPerComponent) == (408, 300, 1)
