"""Pages from the image formats that Pillow decodes."""

from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageOps

from docsort.loading.errors import decoding
from docsort.loading.options import LoadOptions
from docsort.loading.pixels import gray_of_array, gray_of_image
from docsort.types import Page


class ImageDocument:
    def __init__(self, file: BinaryIO, image_format: str, name: str, options: LoadOptions) -> None:
        if image_format == "HEIF":
            import pi_heif

            pi_heif.register_heif_opener()
        self._image, self._name = Image.open(file), name
        self.count = getattr(self._image, "n_frames", 1) if image_format == "TIFF" else 1

    def page(self, number: int) -> Page:
        with decoding():
            self._image.seek(number - 1)
            return Page.from_pixels(gray_of_image(ImageOps.exif_transpose(self._image)), self._name, number)

    def close(self) -> None:
        self._image.close()


def page_of_pixels(pixels: NDArray[np.generic] | Image.Image, name: str, options: LoadOptions) -> Page:
    gray = gray_of_image(pixels) if isinstance(pixels, Image.Image) else gray_of_array(pixels)
    return Page.from_pixels(gray, name)
