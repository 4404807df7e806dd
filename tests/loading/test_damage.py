"""Bad input gets an error with its cause, and never half a page."""

import io
import os
import random
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifftools
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageOps

import docsort
from docsort.batch.runner import Batch, run_pages
from docsort.batch.tasks import Failure
from docsort.loading import LoadOptions, Source, load_pages
from tests.drawing import draw_page
from tests.files import (
    bilevel,
    encode,
    pdf_image,
    png_claiming,
    scan_pdf,
    stream,
    strip_span,
    tiff,
    with_tag,
)

PAGE = draw_page("ko", lines=4, columns=12)
SMALL = PAGE.reduce(4)
FORMATS = ("JPEG", "PNG", "TIFF", "JPEG2000", "WEBP", "BMP", "GIF", "PPM", "PDF")


def shape(page):
    pixels = page.decode(1)
    assert pixels.dtype == np.uint8
    return pixels.shape


def load(data, **limits):
    return list(run_pages(shape, [Source("scan", data)], Batch(LoadOptions(**limits))))


def half(data):
    return data[: len(data) // 2]


def one_strip(compression):
    page = bilevel(PAGE) if compression.startswith("group") else PAGE
    return encode(page, "TIFF", compression=compression, strip_size=1 << 30)


def overwritten(data, filler, page=0):
    """A TIFF with the second half of a page's data replaced."""
    start, length = strip_span(data, page)
    return data[: start + length // 2] + filler(length - length // 2) + data[start + length :]


def shortened(data):
    return with_tag(data, 279, strip_span(data)[1] // 2)


def flipped_bit(data):
    return half(data) + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


HALF_PAGES = {
    **{f"{name} cut short": lambda name=name: half(encode(PAGE, name)) for name in FORMATS},
    "jpeg ended early": lambda: half(encode(PAGE, "JPEG")) + b"\xff\xd9",
    "jpeg ending in zeros": lambda: half(encode(PAGE, "JPEG")) + bytes(20_000),
    "png with too few rows": lambda: png_claiming(encode(PAGE, "PNG"), PAGE.width, 2 * PAGE.height),
    "small png with too few rows": lambda: png_claiming(encode(SMALL, "PNG"), SMALL.width, 2 * SMALL.height),
    "small png with a flipped bit": lambda: flipped_bit(encode(SMALL, "PNG", compress_level=0)),
    "palette png with too few rows": lambda: png_claiming(
        encode(SMALL.convert("P"), "PNG"), SMALL.width, 2 * SMALL.height
    ),
    "png with a flipped bit": lambda: flipped_bit(encode(PAGE, "PNG", compress_level=0)),
    **{
        f"tiff {name} {fault.__name__}": lambda name=name, fault=fault: fault(one_strip(name))
        for name in ("group3", "group4", "jpeg", "tiff_lzw")
        for fault in (shortened, lambda data: overwritten(data, bytes))
    },
    "tiff group4 with noise": lambda: overwritten(one_strip("group4"), random.Random(0).randbytes),
    **{
        f"pdf {codec} {extra}": lambda codec=codec, extra=extra: scan_pdf(
            PAGE.size, pdf_image(PAGE, codec=codec, keep=0.7), extra=extra
        )
        for codec in ("DCTDecode", "FlateDecode")
        for extra in ("", "0 0 5 5 re f")
    },
}


@pytest.mark.parametrize("kind", HALF_PAGES)
def test_half_a_page_is_an_error(kind, capfd):
    [failure] = load(HALF_PAGES[kind]())
    assert isinstance(failure, Failure)
    assert "damaged or cut short" in failure.reason
    assert capfd.readouterr().err == ""


def test_whole_pages_that_look_damaged_pass():
    fax = one_strip("group4")
    whole = [
        encode(ImageOps.expand(PAGE, 32, 128), "JPEG"),
        encode(ImageOps.expand(PAGE, 32, 0), "PNG"),
        with_tag(fax, 279, strip_span(fax)[1] - 3),  # No end-of-block mark.
        encode(PAGE, "JPEG") + b"trailing bytes",
        encode(PAGE, "PDF") + bytes(10_000),
    ]
    assert [type(result) for data in whole for result in load(data)] == [tuple] * len(whole)


@pytest.mark.parametrize("border", range(4))
def test_a_fax_with_a_black_left_edge_and_no_end_mark_is_whole(border):
    page = ImageOps.expand(ImageOps.expand(SMALL, (0, 0, 0, 40), 255), (border, 0, 0, 0), 0)
    fax = tiff([bilevel(page)], compression="group4")
    assert load(with_tag(fax, 279, strip_span(fax)[1] - 3)) == [page.size[::-1]]


@pytest.mark.parametrize("bad", [0, 1, 2])
@pytest.mark.parametrize("fault", ["data", "depth", "size"])
def test_a_bad_page_does_not_cost_the_others(bad, fault, tmp_path):
    data = tiff([SMALL] * 3, compression="tiff_lzw")
    tag, value = (258, 0) if fault == "depth" else (256, 1 << 30)
    data = overwritten(data, bytes, bad) if fault == "data" else with_tag(data, tag, value, bad)
    (tmp_path / "scan.tif").write_bytes(data)
    for results in load(data), list(run_pages(shape, [str(tmp_path / "scan.tif")], Batch())):
        assert results.pop(bad).page == bad + 1
        assert results == [SMALL.size[::-1]] * 2


def test_a_tiff_cut_short_keeps_its_first_pages_and_reports_the_cut():
    *whole, cut = load(half(tiff([SMALL] * 5, compression="tiff_lzw")))
    assert (whole, cut.page) == ([SMALL.size[::-1]] * 2, 3)


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b"Dear reader", "not an image"), (b"%PDF-1.7 no more", "damaged")]
)
def test_a_file_that_does_not_open_has_no_page(data, cause):
    [result] = docsort.classify(data)
    assert (result.status, result.page, result.label) == ("error", None, None)
    assert cause in result.reason


def test_the_pixel_limit_is_applied_to_the_header():
    # No data backs these sizes, so a decoder would have called them damaged.
    image = pdf_image(SMALL).replace(b"/Width %d" % SMALL.width, b"/Width 90000000")
    for data in png_claiming(encode(SMALL, "PNG"), 100_000, 100_000), scan_pdf(SMALL.size, image):
        assert "raise --max-pixels" in load(data)[0].reason
    pixels = SMALL.width * SMALL.height
    assert "raise --max-pixels" in load(encode(SMALL, "PNG"), max_pixels=pixels - 1)[0].reason
    assert load(encode(SMALL, "PNG"), max_pixels=pixels) == [SMALL.size[::-1]]


def test_an_a0_sheet_at_400_dpi_passes(tmp_path, monkeypatch):
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", Image.MAX_IMAGE_PIXELS)  # Loading raises it.
    width, height = 13244, 18724
    data = encode(Image.new("1", (width, height)), "TIFF", compression="group4")
    (tmp_path / "a0.tif").write_bytes(data)
    assert [page.decode(1).shape for page in load_pages(tmp_path / "a0.tif")] == [(height, width)]


@pytest.mark.parametrize("file_format", ["TIFF", "PDF"])
def test_the_page_limit(file_format):
    data = encode(SMALL, file_format, save_all=True, append_images=[SMALL] * 2)
    assert [failure.reason for failure in load(data, max_pages=2)] == [
        "the file has more than 2 pages; raise --max-pages"
    ]
    assert len(load(data, max_pages=3)) == 3


WHOLE_FILES = [
    *(encode(SMALL, name) for name in FORMATS),
    encode(SMALL.convert("P"), "PNG", transparency=3),
    encode(bilevel(SMALL), "PDF"),
    scan_pdf(SMALL.size, pdf_image(SMALL, codec="FlateDecode"), extra="BT /F 9 Tf (text) Tj ET"),
    tiff([bilevel(SMALL)] * 2, compression="group4", dpi=(204, 98)),
    tiff([SMALL] * 2, compression="jpeg"),
]


@st.composite
def damaged_files(draw):
    data = bytearray(draw(st.sampled_from(WHOLE_FILES)))
    # Headers and indexes, where damage does the most, are at the two ends.
    places = st.integers(-min(200, len(data)), min(200, len(data) - 1)) | st.integers(0, len(data) - 1)
    for place, byte in draw(st.lists(st.tuples(places, st.integers(0, 255)), max_size=6)):
        data[place] = byte
    return bytes(data[: draw(st.none() | places)])


@pytest.mark.filterwarnings("ignore:::PIL")
@settings(max_examples=500)
@given(damaged_files())
def test_damage_gives_a_page_or_a_cause(data):
    results = load(data, max_pixels=4_000_000)
    assert results
    assert not [result for result in results if isinstance(result, Failure) and "internal" in result.reason]


def without_end_marker(data):
    return data.removesuffix(b"\xff\xd9")


def jpeg_pdf(data, extra=""):
    size = f"/Width {PAGE.width} /Height {PAGE.height} /BitsPerComponent 8 /ColorSpace /DeviceGray"
    return scan_pdf(PAGE.size, stream(f"/Subtype /Image {size} /Filter /DCTDecode", data), extra=extra)


def four_bit_pdf(rows, extra=""):
    """An image whose data has `rows` times as many rows as its height says."""
    levels = np.asarray(PAGE.crop((0, 0, 400, round(rows * PAGE.height)))) >> 4
    data = zlib.compress((levels[:, ::2] << 4 | levels[:, 1::2]).tobytes())
    size = f"/Width 400 /Height {PAGE.height} /BitsPerComponent 4 /ColorSpace /DeviceGray"
    return scan_pdf(
        (400, PAGE.height), stream(f"/Subtype /Image {size} /Filter /FlateDecode", data), extra=extra
    )


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize("wrap", [bytes, jpeg_pdf, lambda data: jpeg_pdf(data, extra="0 0 5 5 re f")])
def test_a_jpeg_needs_all_its_rows_but_not_its_end_marker(wrap, progressive):
    data = encode(PAGE, "JPEG", progressive=progressive)
    [whole] = run_pages(pixels, [Source("scan", wrap(data))], Batch())
    for ending in b"", bytes(100):
        assert list(
            run_pages(pixels, [Source("scan", wrap(without_end_marker(data) + ending))], Batch())
        ) == [whole]
    assert "damaged" in load(wrap(half(data)))[0].reason


def pixels(page):
    """pdfium takes the last two bytes of a JPEG for its end marker, which may cost the last block."""
    return page.decode(1)[:-40].tobytes()


@pytest.mark.parametrize("extra", ["", "0 0 5 5 re f"])
def test_an_image_may_have_rows_to_spare_but_not_too_few(extra):
    assert [type(load(four_bit_pdf(rows, extra))[0]) for rows in (0.9, 1, 1.03, 1.4)] == [
        Failure,
        *[tuple] * 3,
    ]


@pytest.mark.parametrize("compression", ["group4", "tiff_lzw", "raw"])
def test_a_big_endian_bigtiff(compression):
    pages = [bilevel(PAGE), bilevel(SMALL)]
    file = io.BytesIO()
    tifftools.write_tiff(
        tifftools.read_tiff(io.BytesIO(tiff(pages, compression=compression))),
        file,
        bigEndian=True,
        bigtiff=True,
    )
    assert file.getvalue().startswith(b"MM\0+")
    expected = [np.asarray(page.convert("L"))[:-40].tobytes() for page in pages]
    assert list(run_pages(pixels, [Source("scan", file.getvalue())], Batch())) == expected


@pytest.mark.parametrize("compression", [34661, 34712, 50002], ids=["JBIG", "JPEG 2000", "JPEG XL"])
def test_a_tiff_without_a_decoder_is_not_called_damaged(compression):
    [failure] = load(with_tag(encode(SMALL, "TIFF"), 259, compression))
    assert failure.reason.startswith("no installed decoder reads this kind of file")


def test_a_missing_library_is_not_called_damage(monkeypatch):
    avif = encode(SMALL, "AVIF")
    assert load(avif) == [SMALL.size[::-1]]
    monkeypatch.setattr("PIL.AvifImagePlugin.SUPPORTED", False)
    monkeypatch.setitem(sys.modules, "pi_heif", None)
    assert load(avif)[0].reason.startswith("no installed decoder")
    assert (
        "install docsort again"
        in load((Path(__file__).parents[1] / "data/sideways.heic").read_bytes())[0].reason
    )


def test_a_damaged_fax_is_noticed_without_linuxs_files_in_memory(monkeypatch):
    monkeypatch.delattr(os, "memfd_create", raising=False)
    assert "damaged" in load(HALF_PAGES["tiff group4 with noise"]())[0].reason


def test_a_fax_cut_anywhere_is_noticed_and_a_whole_one_needs_no_end_mark():
    fax = one_strip("group4")
    length = strip_span(fax)[1]
    for cut in range(length // 10, length * 7 // 10, length // 60):
        assert isinstance(load(with_tag(fax, 279, cut))[0], Failure), cut
    for width in range(PAGE.width - 8, PAGE.width):  # The last code ends at any bit of its byte.
        fax = encode(bilevel(PAGE.crop((0, 0, width, 200))), "TIFF", compression="group4", strip_size=1 << 30)
        assert load(with_tag(fax, 279, strip_span(fax)[1] - 3)) == [(200, width)]
