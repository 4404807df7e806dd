"""Every ordinary file gives the pixels of the clean page."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageOps

import docsort
from docsort.loading import LoadOptions, PageRanges, Source, load_page, load_pages, open_document
from docsort.loading.images import page_of_pixels
from tests.drawing import draw_page
from tests.files import bilevel, encode, pdf, pdf_image, png_of, raw_tiff, scan_pdf, tiff, with_tag

PAGE = draw_page("ko", lines=4, columns=12)
SIZE = PAGE.size
POINTS = (SIZE[0] / 4, SIZE[1] / 4)
BLACK = Image.new("L", SIZE)
INK = ImageOps.invert(PAGE)
Turn = Image.Transpose
# What a camera stores for each EXIF orientation.
STORED = {
    2: Turn.FLIP_LEFT_RIGHT,
    3: Turn.ROTATE_180,
    4: Turn.FLIP_TOP_BOTTOM,
    5: Turn.TRANSPOSE,
    6: Turn.ROTATE_90,
    7: Turn.TRANSVERSE,
    8: Turn.ROTATE_270,
}


def deep(white, dtype=np.uint16, page=PAGE):
    return Image.fromarray((np.asarray(page) / 255 * white).astype(dtype))


def planes(*images):
    return np.dstack(images).astype(np.uint16)


def exif(orientation):
    tags = Image.Exif()
    tags[274] = orientation
    return tags


def shuffled_palette():
    image = Image.frombytes("P", SIZE, INK.tobytes())
    image.putpalette([255 - index for index in range(256) for _ in range(3)])
    return image


def transparent_palette():
    image = Image.frombytes("P", SIZE, bilevel(PAGE).convert("L").point(lambda value: value // 255).tobytes())
    image.putpalette([0] * 6)
    return encode(image, "PNG", transparency=1)


FILES = {
    **{
        f"tiff {name}": lambda name=name: encode(bilevel(PAGE), "TIFF", compression=name)
        for name in ("raw", "group3", "group4", "tiff_ccitt", "tiff_lzw", "packbits")
    },
    "tiff white is zero": lambda: with_tag(encode(bilevel(INK), "TIFF", compression="group4"), 262, 0),
    "tiff low bit first": lambda: encode(bilevel(PAGE), "TIFF", compression="group4", tiffinfo={266: 2}),
    "tiff in strips": lambda: encode(bilevel(PAGE), "TIFF", compression="group4", strip_size=2000),
    "tiff jpeg": lambda: encode(PAGE.convert("RGB"), "TIFF", compression="jpeg"),
    "tiff big": lambda: encode(PAGE, "TIFF", big_tiff=True),
    "tiff 16 bits": lambda: encode(deep(65535), "TIFF"),
    "tiff 16 bits, white is zero": lambda: with_tag(encode(deep(65535, page=INK), "TIFF"), 262, 0),
    "tiff 16 bits, big-endian": lambda: encode(deep(65535, ">u2"), "TIFF"),
    "tiff 16 bits, big-endian, white is zero": lambda: raw_tiff((planes(INK) * 257).astype(">u2"), {262: 0}),
    "tiff 16 bits with alpha": lambda: raw_tiff(planes(PAGE, ImageOps.invert(BLACK)) * 257, {262: 1, 338: 2}),
    "tiff 16-bit colour": lambda: raw_tiff(planes(PAGE, PAGE, PAGE) * 257, {262: 2}),
    "tiff float colour": lambda: raw_tiff(
        planes(PAGE, PAGE, PAGE) / np.float32(255), {262: 2, 339: (3, 3, 3)}
    ),
    "tiff white is zero, with alpha": lambda: raw_tiff(
        planes(INK, ImageOps.invert(BLACK)).astype(np.uint8), {262: 0, 338: 2}
    ),
    "tiff float": lambda: encode(deep(1, np.float32), "TIFF"),
    "tiff palette": lambda: encode(shuffled_palette(), "TIFF", compression="tiff_lzw"),
    "tiff alpha": lambda: encode(Image.merge("RGBA", [BLACK, BLACK, BLACK, INK]), "TIFF"),
    "tiff cmyk": lambda: encode(PAGE.convert("CMYK"), "TIFF"),
    "tiff turned": lambda: encode(PAGE.transpose(STORED[6]), "TIFF", tiffinfo={274: 6}),
    "tiff with thumbnail": lambda: with_tag(tiff([PAGE.reduce(8), PAGE], tiffinfo={254: 0}), 254, 1),
    "tiff false dpi": lambda: encode(PAGE, "TIFF", dpi=(300, 72)),
    "jpeg": lambda: encode(PAGE.convert("RGB"), "JPEG"),
    "jpeg progressive": lambda: encode(PAGE, "JPEG", progressive=True),
    "jpeg cmyk": lambda: encode(PAGE.convert("CMYK"), "JPEG"),
    "jpeg with preview": lambda: encode(PAGE, "MPO", save_all=True, append_images=[PAGE.reduce(4)]),
    **{
        f"jpeg orientation {number}": lambda number=number: encode(
            PAGE.transpose(STORED[number]) if number in STORED else PAGE, "JPEG", exif=exif(number)
        )
        for number in range(10)
    },
    "jpeg broken exif": lambda: encode(PAGE, "JPEG", exif=b"Exif\0\0rubbish"),
    "png 1 bit": lambda: encode(bilevel(PAGE), "PNG"),
    "png 16 bits": lambda: encode(deep(65535), "PNG"),
    "png 12 of 16 bits": lambda: encode(deep(4095), "PNG"),
    "png palette": lambda: encode(shuffled_palette(), "PNG"),
    "png transparent colour": transparent_palette,
    "png black on clear": lambda: encode(Image.merge("LA", [BLACK, INK]), "PNG"),
    "png white on clear": lambda: encode(Image.merge("LA", [ImageOps.invert(BLACK), INK]), "PNG"),
    "png turned": lambda: encode(PAGE.transpose(STORED[8]), "PNG", exif=exif(8)),
    "png zero dpi": lambda: encode(PAGE, "PNG", dpi=(0, 0)),
    "webp turned": lambda: encode(PAGE.transpose(STORED[6]), "WEBP", exif=exif(6)),
    "webp alpha": lambda: encode(Image.merge("RGBA", [BLACK, BLACK, BLACK, INK]), "WEBP"),
    **{name: lambda name=name: encode(PAGE, name) for name in ("JPEG2000", "WEBP", "BMP", "GIF", "PPM")},
    "pbm": lambda: encode(bilevel(PAGE), "PPM"),
    "pdf ccitt": lambda: encode(bilevel(PAGE), "PDF"),
    "pdf cmyk": lambda: encode(PAGE.convert("CMYK"), "PDF"),
    "pdf flate": lambda: scan_pdf(POINTS, pdf_image(PAGE, codec="FlateDecode")),
    "pdf after rubbish": lambda: b"From: scanner\n" + scan_pdf(POINTS, pdf_image(PAGE)),
    "pdf tiny page": lambda: scan_pdf((SIZE[0] / 100, SIZE[1] / 100), pdf_image(PAGE)),
    "pdf huge page": lambda: scan_pdf((SIZE[0] * 100, SIZE[1] * 100), pdf_image(PAGE)),
    "pdf junk text layer": lambda: scan_pdf(POINTS, pdf_image(PAGE), extra="BT 3 Tr /F 60 Tf (junk) Tj ET"),
    "pdf inverted samples": lambda: scan_pdf(POINTS, pdf_image(INK, "/ColorSpace /DeviceGray /Decode [1 0]")),
    "pdf stencil": lambda: scan_pdf(POINTS, pdf_image(bilevel(PAGE), "/ImageMask true", "FlateDecode")),
    "pdf soft mask": lambda: scan_pdf(
        POINTS, pdf_image(BLACK, "/ColorSpace /DeviceGray /SMask 6 0 R"), pdf_image(INK, codec="FlateDecode")
    ),
    "pdf mirrored image": lambda: pdf(
        POINTS, f"{POINTS[0]} 0 0 -{POINTS[1]} 0 {POINTS[1]} cm /A Do", pdf_image(ImageOps.flip(PAGE))
    ),
    **{
        f"pdf rotate {angle}": lambda angle=angle: scan_pdf(
            POINTS[:: 1 if angle == 180 else -1],
            pdf_image(PAGE.rotate(angle, expand=True)),
            entries=f"/Rotate {angle}",
        )
        for angle in (90, 180, 270)
    },
}


@pytest.fixture
def save(tmp_path):
    def save(data):
        (tmp_path / "scan").write_bytes(data)
        return tmp_path / "scan"

    return save


def difference(pixels, page=PAGE):
    """The mean difference in grey levels; a blank page differs by over 12."""
    small = (page.width // 4, page.height // 4)
    ours, theirs = (image.resize(small, Image.Resampling.BOX) for image in (Image.fromarray(pixels), page))
    return np.abs(np.asarray(ours, float) - np.asarray(theirs)).mean()


def test_the_measure_tells_a_wrong_page():
    assert difference(np.asarray(ImageOps.invert(BLACK))) > 12
    assert difference(np.asarray(ImageOps.mirror(PAGE))) > 10


@pytest.mark.parametrize("kind", FILES)
def test_file_gives_the_clean_page(kind, save):
    loaded = [(page.size, page.decode(1), page.decode(0.3)) for page in load_pages(save(FILES[kind]()))]
    [(size, whole, reduced)] = loaded
    assert size == SIZE == whole.shape[::-1]
    assert difference(whole) < 3
    assert reduced.shape[1] >= 0.3 * SIZE[0]
    assert difference(reduced) < 8


@given(
    pixels=arrays(np.uint8, st.tuples(st.integers(1, 20), st.integers(1, 20), st.just(3))),
    mode=st.sampled_from(["1", "L", "P", "RGB", "RGBA"]),
    saving=st.sampled_from([("PNG", {}), ("TIFF", {}), ("TIFF", {"compression": "tiff_lzw"})]),
)
def test_lossless_files_of_any_size_give_their_brightness(pixels, mode, saving):
    image = Image.fromarray(pixels).convert(mode)
    with open_document(Source("scan", encode(image, saving[0], **saving[1]))) as document:
        gray = document.page(1).decode(1)
    np.testing.assert_allclose(gray, np.asarray(image.convert("L"), int), atol=1)


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "RGBA"])
def test_a_png_of_many_chunks_gives_every_pixel(mode, save):
    noise = np.random.default_rng(0).integers(0, 256, (700, 1001, 3), np.uint8)
    image = Image.fromarray(noise).convert(mode)
    gray = load_page(save(encode(image, "PNG", dpi=(300, 300)))).decode(1)
    np.testing.assert_allclose(gray, np.asarray(image.convert("L"), int), atol=1)


@given(
    indices=arrays(np.uint8, st.tuples(st.integers(1, 20), st.integers(1, 20))),
    depth=st.sampled_from([1, 2, 4]),
    has_palette=st.booleans(),
    row_filter=st.sampled_from(["none", "sub", "up"]),
)
def test_a_png_with_several_pixels_to_a_byte_gives_each(indices, depth, has_palette, row_filter):
    indices, levels = indices >> (8 - depth), np.linspace(0, 255, 2**depth).astype(np.uint8)
    bits = np.unpackbits(indices[..., None], axis=2)[..., -depth:]
    rows = np.packbits(bits.reshape(len(indices), -1), axis=1)
    if row_filter != "none":
        rows = np.diff(rows, axis=int(row_filter == "sub"), prepend=np.uint8(0))
    rows = np.insert(rows, 0, ["none", "sub", "up"].index(row_filter), axis=1)
    palette = levels[::-1].repeat(3).tobytes() if has_palette else b""
    data = png_of(rows.tobytes(), indices.shape[::-1], depth, palette=palette)
    with open_document(Source("scan", data)) as document:
        assert np.array_equal(document.page(1).decode(1), (levels[::-1] if has_palette else levels)[indices])


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "RGBA"])
def test_a_usual_png_is_spared_pillows_slower_decoder(mode, save, monkeypatch):
    """Pillow takes over without a word, so nothing else would show that the quick decoder had stopped working."""
    image = PAGE.convert(mode)
    path = save(encode(image, "PNG", dpi=(300, 300)))
    monkeypatch.delattr(Image.core, "zip_decoder")
    assert np.array_equal(load_page(path).decode(1), np.asarray(image.convert("L")))


@pytest.mark.parametrize(
    ("mode", "transparency", "expected"),
    [
        ("L", 100, [0, 255, 200]),
        ("RGB", (100, 100, 100), [0, 255, 200]),
        ("P", bytes([0, *[255] * 255]), [255, 100, 200]),
    ],
)
def test_a_transparent_colour_of_a_png_becomes_paper(mode, transparency, expected, save):
    image = Image.fromarray(np.array([[0, 100, 200]], np.uint8)).convert(mode)
    assert load_page(save(encode(image, "PNG", transparency=transparency))).decode(1).tolist() == [expected]


def test_an_animated_png_gives_its_first_frame(save):
    data = encode(PAGE, "PNG", save_all=True, append_images=[ImageOps.invert(PAGE)])
    assert np.array_equal(load_page(save(data)).decode(1), np.asarray(PAGE))


@pytest.mark.parametrize(
    ("depth", "passes"), [(8, [0, 17, 0, 34, 0, 51, 68]), (4, [0, 0x10, 0, 0x20, 0, 0x34])]
)
def test_an_interlaced_png_gives_every_pixel(depth, passes, save):
    """Of two rows of two pixels, the first has two passes and the second has one."""
    data = png_of(bytes(passes), (2, 2), depth, interlaced=True)
    assert load_page(save(data)).decode(1).tolist() == [[17, 34], [51, 68]]


@pytest.mark.parametrize("mode", ["1", "L", "P"])
def test_a_tiff_is_turned_by_its_xmp_too(mode, save):
    stored = PAGE.convert(mode).transpose(Turn.ROTATE_180)
    data = encode(stored, "TIFF", tiffinfo={700: b'<rdf:Description tiff:Orientation="3"/>'})
    assert np.array_equal(load_page(save(data)).decode(1), np.asarray(PAGE.convert(mode).convert("L")))


def test_heic_is_turned_upright_once():
    """pi-heif has no encoder, so this page was saved beforehand, sideways, with pillow-heif."""
    upright = Image.new("L", (128, 192), 255)
    upright.paste(0, (0, 0, 64, 64))
    page = load_page(Path(__file__).parents[1] / "data" / "sideways.heic")
    assert page.size == upright.size
    assert difference(page.decode(1), upright) < 3


@pytest.mark.parametrize("kind", ["jpeg", "JPEG2000", "pdf junk text layer"])
def test_reduced_decoding_halves_as_far_as_it_may(kind, save):
    for page in load_pages(save(FILES[kind]())):
        assert page.decode(0.5).shape[1] == -(-SIZE[0] // 2)
        assert page.decode(0.6).shape[1] == SIZE[0]


def test_text_in_a_16_bit_alpha_channel_is_not_taken_for_a_blank_page(save):
    with pytest.raises(docsort.DocsortError, match="convert it to PNG"):
        load_page(save(raw_tiff(planes(BLACK, INK) * 257, {262: 1, 338: 2})))


def test_fax_pixels_are_made_square(save):
    squashed = bilevel(PAGE.resize((SIZE[0], round(SIZE[1] * 98 / 204))))
    page = load_page(save(encode(squashed, "TIFF", compression="group3", dpi=(204, 98))))
    assert page.size == pytest.approx(SIZE, abs=1)
    assert difference(page.decode(1)) < 5


def test_a_stamp_over_a_scan_is_drawn(save):
    page = load_page(save(scan_pdf(POINTS, pdf_image(PAGE), extra="0 0 5 5 re f")))
    assert page.decode(1)[-3, 3] == 0


@pytest.mark.parametrize("side", [4, 600, 14400, 1_000_000])
def test_absurd_page_sizes_render_at_a_usable_size(side, save):
    for page in load_pages(save(pdf((side, side), f"0 0 {side / 2} {side} re f"))):
        assert 1500 <= page.size[0] <= 6000
        assert page.decode(0.05).mean() == pytest.approx(127, abs=4)


@pytest.mark.parametrize("file_format", ["TIFF", "PDF"])
def test_pages_are_chosen_by_number(file_format, save):
    pages = [Image.new("L", (40, 40), 5 * number) for number in range(1, 41)]
    path = save(encode(pages[0], file_format, save_all=True, append_images=pages[1:]))
    chosen = load_pages(path, LoadOptions(pages=PageRanges.parse("7, 1-3,2,20-")))
    numbers = [1, 2, 3, 7, *range(20, 41)]
    assert [(page.number, round(page.decode(1).mean() / 5)) for page in chosen] == [(n, n) for n in numbers]


@pytest.mark.parametrize("text", ["", "0", "3-1", "1,,2", "-2", "one", "1-2-3"])
def test_wrong_page_ranges_are_refused(text):
    with pytest.raises(docsort.DocsortError, match="1-3,7"):
        PageRanges.parse(text)


def encrypt(source, target, *options):
    command = ["gs", "-q", "-sDEVICE=pdfwrite", "-sOwnerPassword=owner", "-dEncryptionR=3", "-dKeyLength=128"]
    subprocess.run([*command, *options, "-o", target, source], check=True)
    return target


def test_protected_pdfs(save, tmp_path):
    plain = save(FILES["pdf flate"]())
    locked = encrypt(plain, tmp_path / "locked.pdf", "-sUserPassword=sesame")
    no_copying = encrypt(plain, tmp_path / "no-copying.pdf", "-dPermissions=-3904")
    with pytest.raises(docsort.DocsortError, match=r"locked\.pdf: .*give its password with --password"):
        load_page(locked)
    with pytest.raises(docsort.DocsortError, match="--password does not open it"):
        load_page(locked, 1, LoadOptions(password="wrong"))
    for path, password in [(locked, "sesame"), (no_copying, None), (no_copying, "sesame")]:
        assert difference(load_page(path, 1, LoadOptions(password=password)).decode(1)) < 3


def test_threads_may_load_pdfs_at_once(save):
    path = save(FILES["pdf soft mask"]())
    with ThreadPoolExecutor(4) as threads:
        assert max(threads.map(lambda _: difference(load_page(path).decode(1)), range(40))) < 3


@pytest.mark.parametrize("mode", ["L", "RGB"])
def test_metadata_leaves_a_small_png_the_same(tmp_path, mode):
    image = Image.fromarray(np.random.default_rng(0).integers(0, 256, (40, 60, 3), np.uint8)).convert(mode)
    image.save(tmp_path / "plain.png")
    image.save(tmp_path / "tagged.png", dpi=(300, 300))
    plain, tagged = (load_page(tmp_path / name).decode(1) for name in ("plain.png", "tagged.png"))
    assert np.array_equal(plain, tagged)


SEALED = PAGE.convert("RGB")
SEALED.paste((220, 30, 40), (0, 0, 64, 32))
IN_COLOUR = "/ColorSpace /DeviceRGB"
SEALED_FILES = {
    **{name: lambda name=name: encode(SEALED, name) for name in ("PNG", "TIFF", "WEBP", "BMP", "PDF")},
    "jpeg turned": lambda: encode(SEALED.transpose(STORED[6]), "JPEG", exif=exif(6)),
    "jpeg cmyk": lambda: encode(SEALED.convert("CMYK"), "JPEG"),
    "png palette": lambda: encode(SEALED.quantize(), "PNG"),
    "png alpha": lambda: encode(SEALED.convert("RGBA"), "PNG"),
    "tiff turned": lambda: encode(SEALED.transpose(STORED[8]), "TIFF", tiffinfo={274: 8}),
    "pdf flate": lambda: scan_pdf(POINTS, pdf_image(SEALED, IN_COLOUR, "FlateDecode")),
    "pdf drawn seal": lambda: scan_pdf(
        POINTS, pdf_image(PAGE), extra=f"0.86 0.12 0.16 rg 0 {POINTS[1] - 8} 16 8 re f"
    ),
}


@pytest.mark.parametrize("kind", SEALED_FILES)
def test_colours_lie_where_the_grey_page_does(kind, save):
    page = load_page(save(SEALED_FILES[kind]()))
    colours = page.decode_colour()
    assert colours.shape == (*page.size[::-1], 3)
    assert colours[10, 30].tolist() == pytest.approx([220, 30, 40], abs=10)
    assert colours[-5, -5].min() > 245


@pytest.mark.parametrize("kind", ["jpeg", "tiff group4", "png palette", "pdf flate", "pdf soft mask"])
def test_a_grey_page_has_no_colours(kind, save):
    assert load_page(save(FILES[kind]())).decode_colour() is None


def test_pixels_in_memory_keep_their_colours():
    for pixels in SEALED, np.asarray(SEALED), np.asarray(SEALED.convert("RGBA")) / 255:
        assert np.array_equal(page_of_pixels(pixels, "-", LoadOptions()).decode_colour(), SEALED)


def test_a_photograph_does_not_lower_the_resolution_of_the_text_beside_it(save):
    a0, text = (2384, 3370), "BT /F 8 Tf 60 3290 Td (small print) Tj ET"
    [alone] = (page.size for page in load_pages(save(pdf(a0, text))))
    with_photograph = pdf(a0, f"{text} 2300 0 0 1200 40 40 cm /A Do", pdf_image(PAGE))
    assert [page.size for page in load_pages(save(with_photograph))] == [alone]


@pytest.mark.parametrize(
    ("data", "dpi"),
    [
        (lambda: encode(PAGE, "JPEG", dpi=(200, 200)), 200),
        (lambda: encode(bilevel(PAGE), "TIFF", compression="group3", dpi=(204, 98)), 204),
        (lambda: encode(PAGE, "TIFF", resolution=72, resolution_unit=1), None),
        (FILES["png zero dpi"], None),
        (FILES["pdf flate"], 288),
    ],
)
def test_a_page_has_the_resolution_that_its_file_states(data, dpi, save):
    assert load_page(save(data())).dpi == pytest.approx(dpi)
