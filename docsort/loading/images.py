"""The formats that hold one page. An animation's later frames and a phone's preview are not pages."""

import importlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import BinaryIO

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

from docsort.loading import png
from docsort.loading.errors import decoding
from docsort.loading.options import LoadOptions
from docsort.loading.pixels import colour_of_array, colour_of_image, decode_gray, gray_of_array, gray_of_image
from docsort.loading.raster import Raster, pixel_aspect, raster_page, stated_dpi
from docsort.types import Gray, Page

JPEG2000_HALVINGS = 3

_PLUGINS = {"JPEG2000": "Jpeg2K", "WEBP": "WebP"}


class ImageDocument:
    count = 1

    def __init__(self, file: BinaryIO, image_format: str, name: str, options: LoadOptions) -> None:
        self._file, self._format, self._name, self._options = file, image_format, name, options

    def page(self, number: int) -> Page:
        with decoding():
            raster = image_raster(self._file, self._format)
        return raster_page(raster, self._name, number, self._options)

    def close(self) -> None:
        pass


def page_of_pixels(pixels: NDArray[np.generic] | Image.Image, name: str, options: LoadOptions) -> Page:
    """A page from an array or a Pillow image that the caller holds."""
    if isinstance(pixels, Image.Image):
        raster = _described(pixels, lambda _halvings: gray_of_image(pixels))
        raster = raster._replace(decode_colour=partial(colour_of_image, pixels))
    else:
        gray = gray_of_array(pixels)
        size = gray.shape[1], gray.shape[0]
        raster = Raster(size, lambda _halvings: gray, decode_colour=partial(colour_of_array, pixels))
    return raster_page(raster, name, 1, options)


def image_raster(file: BinaryIO, image_format: str) -> Raster:
    if image_format == "HEIF":
        return _heif_raster(file)
    if image_format == "JPEG":
        from docsort.loading import jpeg

        raster = _described(_open(file, "JPEG"), partial(jpeg.decode, file), jpeg.HALVINGS)
        return raster._replace(decode_colour=partial(jpeg.decode_colour, file))
    raster = _gray_raster(file, image_format)
    return raster._replace(decode_colour=lambda: colour_of_image(_open(file, image_format)))


def _gray_raster(file: BinaryIO, image_format: str) -> Raster:
    if image_format == "PNG" and (plain := png.plain_raster(file)):
        return plain
    header = _open(file, image_format)
    if image_format == "JPEG2000":
        return _described(header, partial(_decode_jpeg2000, file), JPEG2000_HALVINGS)
    if image_format == "WEBP" and not header.has_transparency_data:
        return _described(header, lambda _halvings: _decode_webp(file))
    if image_format == "PNG":
        return _described(header, lambda _halvings: _decode_png(file, header))
    return _described(header, lambda _halvings: gray_of_image(_open(file, image_format)))


def _open(file: BinaryIO, image_format: str) -> Image.Image:
    """`Image.open` would import five plugins and apply Pillow's own, lower, limit on pixels."""
    stem = _PLUGINS.get(image_format, image_format.capitalize())
    plugin = importlib.import_module(f"PIL.{stem}ImagePlugin")
    file.seek(0)
    image: Image.Image = getattr(plugin, f"{stem}ImageFile")(file)
    return image


def _described(image: Image.Image, decode: Callable[[int], Gray], max_halvings: int = 0) -> Raster:
    dpi = image.info.get("dpi")
    return Raster(
        image.size, decode, max_halvings, _orientation(image), pixel_aspect(dpi), dpi=stated_dpi(dpi)
    )


def _orientation(image: Image.Image) -> int:
    """Damaged metadata is no reason to refuse a page."""
    if image.format != "TIFF" and image.info.keys() & {"exif", "xmp"}:  # Pillow turns a TIFF by itself.
        with suppress(Exception):
            # Not the PNG plugin's own method, which decodes the image in search of a late chunk.
            return int(Image.Image.getexif(image).get(ExifTags.Base.Orientation, 1))
    return 1


def _decode_png(file: BinaryIO, header: Image.Image) -> Gray:
    header.verify()  # Decoding alone does not look at every checksum.
    file.seek(0)
    data = file.read()
    if (gray := png.quick_gray(data, header)) is not None:
        return gray
    image = _open(file, "PNG")
    gray = decode_gray(image)
    last_row = image.crop((0, image.height - 1, image.width, image.height))
    if not any(last_row.tobytes()):
        png.check_length(data)
    return gray


def _decode_jpeg2000(file: BinaryIO, halvings: int) -> Gray:
    """A file may hold fewer resolutions than are asked for, and only a try shows it."""
    image = _open(file, "JPEG2000")
    image.reduce = halvings  # type: ignore[method-assign, assignment]
    try:
        return gray_of_image(image)
    except OSError:
        if not halvings:
            raise
    return _decode_jpeg2000(file, halvings - 1)


def _decode_webp(file: BinaryIO) -> Gray:
    """OpenCV takes half of Pillow's time here, and a quarter of its memory."""
    file.seek(0)
    flags = cv2.IMREAD_GRAYSCALE | cv2.IMREAD_IGNORE_ORIENTATION
    pixels = cv2.imdecode(np.frombuffer(file.read(), np.uint8), flags)
    return gray_of_image(_open(file, "WEBP")) if pixels is None else np.asarray(pixels, np.uint8)


def _heif_raster(file: BinaryIO) -> Raster:
    """libheif turns the image upright by itself."""
    import pi_heif

    def samples() -> NDArray[np.generic]:
        return np.asarray(pi_heif.open_heif(file))

    return Raster(
        pi_heif.open_heif(file).size,
        lambda _halvings: gray_of_array(samples()),
        decode_colour=lambda: colour_of_array(samples()),
    )
