"""Image files other than TIFF. Each frame of an animation is a page, and a phone's preview is none."""

import importlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO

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
_WITH_FRAMES = ("AVIF", "GIF", "PNG", "WEBP")


class ImageDocument:
    def __init__(self, file: BinaryIO, image_format: str, name: str, options: LoadOptions) -> None:
        self._file, self._format, self._name, self._options = file, image_format, name, options
        self.count = 1
        if image_format == "HEIF":
            self.count = len(_heif_images(file))
        elif image_format in _WITH_FRAMES:
            # One image serves for all frames, since each is drawn over the one before.
            self._frames = _open(file, image_format)
            options.check_pixels(*self._frames.size)
            self.count = getattr(self._frames, "n_frames", 1)

    def page(self, number: int) -> Page:
        with decoding():
            return raster_page(self._raster(number - 1), self._name, number, self._options)

    def _raster(self, index: int) -> Raster:
        if self._format == "HEIF":
            return _heif_raster(self._file, index)
        if self.count == 1:
            return image_raster(self._file, self._format)
        self._frames.seek(index)
        return _pillow_raster(self._frames)

    def close(self) -> None:
        pass


def page_of_pixels(pixels: NDArray[np.generic] | Image.Image, name: str, options: LoadOptions) -> Page:
    """A page from an array or a Pillow image that the caller holds."""
    if isinstance(pixels, Image.Image):
        raster = _pillow_raster(pixels)
    else:
        gray = gray_of_array(pixels)
        size = gray.shape[1], gray.shape[0]
        raster = Raster(size, lambda _halvings: gray, decode_colour=partial(colour_of_array, pixels))
    return raster_page(raster, name, 1, options)


def _pillow_raster(image: Image.Image) -> Raster:
    raster = _described(image, lambda _halvings: gray_of_image(image))
    return raster._replace(decode_colour=partial(colour_of_image, image))


def image_raster(file: BinaryIO, image_format: str) -> Raster:
    """The one picture of a file that Pillow reads."""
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


def _heif_images(file: BinaryIO) -> list[Any]:
    """The primary image first. Thumbnails and depth maps are not among them."""
    import pi_heif

    return sorted(pi_heif.open_heif(file), key=lambda image: not image.info["primary"])


def _heif_raster(file: BinaryIO, index: int) -> Raster:
    """libheif turns the image upright by itself."""

    def samples() -> NDArray[np.generic]:
        return np.asarray(_heif_images(file)[index])

    return Raster(
        _heif_images(file)[index].size,
        lambda _halvings: gray_of_array(samples()),
        decode_colour=lambda: colour_of_array(samples()),
    )
