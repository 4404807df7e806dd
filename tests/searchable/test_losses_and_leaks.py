"""All of an image file's pages reach its PDF, and nothing else of it does."""

import io
import struct
import subprocess
import sys

import numpy as np
import pikepdf
import pytest
from PIL import ExifTags, Image, ImageCms, PngImagePlugin

from tests.pdfs import difference, shown, stored_images
from tests.searchable.test_pictures import page_sizes, pdf_of, picture

SECRET = b"52.52 north 13.40 east"


def encoded(file_format, **settings):
    picture().save(buffer := io.BytesIO(), file_format, **settings)
    return buffer.getvalue()


def exif():
    tags = Image.Exif()
    tags[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSMapDatum: SECRET.decode()}
    return tags


def telling_jpeg(**settings):
    """With a comment before its last scan too, and a video that holds markers after its end."""
    data = encoded("JPEG", exif=exif(), xmp=SECRET, comment=SECRET, **settings)
    before, scan, after = data.rpartition(b"\xff\xda")
    comment = b"\xff\xfe" + struct.pack(">H", len(SECRET) + 2) + SECRET
    return before + comment + scan + after + SECRET + b"\xff\xd9\xff\xda" + SECRET


def telling_jpeg2000():
    box = struct.pack(">I4s", len(SECRET) + 8, b"xml ") + SECRET
    data = encoded("JPEG2000", comment=SECRET, tile_size=(128, 128))
    place = data.index(b"jp2c") - 4
    return data[:place] + box + data[place:] + box


def telling_png():
    text = PngImagePlugin.PngInfo()
    text.add_text("Comment", SECRET.decode())
    return encoded("PNG", exif=exif(), pnginfo=text) + SECRET


FILES = {
    "a.jpg": telling_jpeg,
    "progressive.jpg": lambda: telling_jpeg(progressive=True, restart_marker_rows=1),
    "a.jp2": telling_jpeg2000,
    "a.j2k": lambda: encoded("JPEG2000", comment=SECRET, no_jp2=True) + SECRET,
    "a.png": telling_png,
    "a.webp": lambda: encoded("WEBP", exif=exif(), xmp=SECRET),
    "a.avif": lambda: encoded("AVIF", exif=exif()),
    "a.tif": lambda: encoded("TIFF", compression="jpeg", description=SECRET.decode()),
}


@pytest.mark.parametrize("name", FILES)
def test_no_metadata_reaches_the_pdf(tmp_path, name):
    (tmp_path / name).write_bytes(data := FILES[name]())
    path = pdf_of(tmp_path / name)
    assert SECRET in data
    assert SECRET not in path.read_bytes()
    assert difference(shown(path), picture()) < 3
    if ".j" in name:
        stored, original = (Image.open(io.BytesIO(one)) for one in (stored_images(path)[0], data))
        assert stored.format == original.format
        assert np.array_equal(stored, original)


def test_a_photo_keeps_its_colour_profile(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    (tmp_path / "a.jpg").write_bytes(telling_jpeg(icc_profile=profile))
    with pikepdf.open(pdf_of(tmp_path / "a.jpg")) as pdf:
        assert pdf.pages[0].Resources.XObject.Scan.ColorSpace[1].read_bytes() == profile


@pytest.mark.parametrize("name", ["a.webp", "a.gif", "a.png", "a.avif"])
def test_every_frame_becomes_a_page(tmp_path, name):
    frames = [picture(), picture().rotate(180), picture().transpose(Image.Transpose.FLIP_LEFT_RIGHT)]
    frames[0].save(tmp_path / name, save_all=True, append_images=frames[1:])
    path = pdf_of(tmp_path / name)
    assert len(page_sizes(path)) == 3
    assert max(difference(shown(path, number), frame) for number, frame in enumerate(frames, 1)) < 3


FILLING_THE_DISK = """
import pathlib, resource, sys, pikepdf
from docsort.output.pdf_file import save_pdf

pdf, target = pikepdf.new(), pathlib.Path(sys.argv[1])
for _ in range(50):
    pdf.add_blank_page()
save_pdf(pdf, target)
for room in range(0, target.stat().st_size, 499):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
    try:
        save_pdf(pdf, target)
    except OSError:
        continue
    sys.exit("no error")
"""


def test_a_disk_that_fills_at_any_point_raises_an_error(tmp_path):
    done = subprocess.run([sys.executable, "-c", FILLING_THE_DISK, tmp_path / "a.pdf"], timeout=60)
    assert done.returncode == 0
