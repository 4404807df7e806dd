"""Bad input gets an error with its cause, and never half a page."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageOps

import docsort
from docsort.batch.runner import Batch, run_pages
from docsort.batch.tasks import Failure
from docsort.loading import LoadOptions, Source, load_pages
from tests.drawing import draw_page
from tests.files import bilevel, encode, pdf_image, png_claiming, scan_pdf, strip_span, tiff, with_tag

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
