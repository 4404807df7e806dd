"""Any kind of pixel as 8-bit grey on white."""

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from docsort.types import DocsortError, Gray


def gray_of_image(image: Image.Image) -> Gray:
    if image.mode.startswith(("I", "F")):
        return stretch(np.asarray(image))
    if image.mode == "LAB":
        return np.asarray(image.getchannel("L"))
    if image.has_transparency_data:
        if image.mode not in ("LA", "RGBA"):
            image = image.convert("RGBA")
        return flatten(np.asarray(image.convert("L")), np.asarray(image.getchannel("A")))
    return np.asarray(image if image.mode == "L" else image.convert("L"))


def gray_of_array(array: NDArray[np.generic]) -> Gray:
    """Accepts grey, grey with alpha, RGB and RGBA, with the channels last."""
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or channels > 4 or not array.size or array.dtype.kind not in "buif":
        raise DocsortError(
            f"an array of {array.dtype} shaped {array.shape} is not an image; "
            "pass numbers shaped (height, width) or (height, width, channels)"
        )
    pixels = array.astype(np.uint8, copy=False) if array.dtype == np.uint8 else stretch(array)
    return gray_of_image(Image.fromarray(pixels.reshape(pixels.shape[:2]) if channels == 1 else pixels))


def stretch(samples: NDArray[np.generic]) -> Gray:
    """Make the brightest sample white: 16-bit files often use 10 or 12 bits, and floats have no set range."""
    values = samples if samples.dtype == np.uint16 else np.nan_to_num(samples.astype(np.float32)).clip(0)
    return np.asarray(cv2.convertScaleAbs(values, alpha=255 / (float(values.max()) or 1)), np.uint8)


def flatten(gray: Gray, alpha: Gray) -> Gray:
    """Lay a page on white."""
    if alpha.min() == 255:
        return gray
    return np.asarray(~cv2.multiply(~gray, alpha, scale=1 / 255), np.uint8)
