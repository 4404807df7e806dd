"""Any kind of pixel as 8-bit grey, or 8-bit RGB, on white."""

from collections.abc import Callable

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from docsort.types import DocsortError, Gray, Rgb

BAND_PIXELS = 1 << 18
NEARLY_WHITE = 224

# For each mode, one that Pillow lays out alike in memory and can put in an array; and its bytes a pixel.
_SHARED_AS = {"1": ("L", 1), "L": ("L", 1), "P": ("P", 1), "RGB": ("RGBX", 4), "RGBA": ("RGBA", 4)}


def decode_gray(image: Image.Image) -> Gray:
    """As `gray_of_image`, for a file that is not loaded yet. Decoding into an array saves three copies."""
    if image.mode not in _SHARED_AS or has_colour_key(image):
        return gray_of_image(image)
    mode, depth = _SHARED_AS[image.mode]
    samples = np.zeros((image.height, image.width, depth), np.uint8)
    image.im = shared = Image.frombuffer(mode, image.size, samples).im
    image.load()
    if image.im is not shared:  # Pillow has turned it.
        return gray_of_image(image)
    if mode == "P":
        return gray_of_palette(image, samples[..., 0])
    if mode == "RGBX":
        return np.asarray(cv2.cvtColor(samples, cv2.COLOR_RGBA2GRAY), np.uint8)
    return gray_of_array(samples)


def has_colour_key(image: Image.Image) -> bool:
    """Whether one grey level or colour stands for transparency."""
    return image.mode != "P" and "transparency" in image.info


def gray_of_image(image: Image.Image) -> Gray:
    if image.mode.startswith(("I", "F")):
        return eight_bit(np.asarray(image))
    if image.mode == "P":
        return gray_of_palette(image, _by_bands(image, lambda band: band))
    if image.has_transparency_data:
        return flatten(_by_bands(image, _brightness), _by_bands(image, _alpha))
    return _by_bands(image, _brightness)


def gray_of_array(array: NDArray[np.generic]) -> Gray:
    """Accepts grey, grey with alpha, RGB and RGBA, with the channels last."""
    channels = array.shape[2] if array.ndim == 3 else 1
    if array.ndim not in (2, 3) or channels > 4 or not array.size or array.dtype.kind not in "buif":
        raise DocsortError(
            f"an array of {array.dtype} shaped {array.shape} is not an image; "
            "pass numbers shaped (height, width) or (height, width, channels)"
        )
    pixels = eight_bit(array).reshape(*array.shape[:2], channels)
    brightness = pixels[..., 0] if channels < 3 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    gray = np.ascontiguousarray(brightness, np.uint8)
    if channels in (1, 3):
        return gray
    return flatten(gray, np.asarray(cv2.extractChannel(pixels, channels - 1), np.uint8))


def colour_of_image(image: Image.Image) -> Rgb | None:
    if image.mode in ("1", "L", "LA", "La", "LAB") or image.mode.startswith(("I", "F")):
        return None
    mode = "RGBA" if image.has_transparency_data else "RGB"
    return colour_of_array(np.asarray(image if image.mode == mode else image.convert(mode)))


def colour_of_array(array: NDArray[np.generic]) -> Rgb | None:
    """For an array that `gray_of_array` accepts. None when every pixel is grey."""
    if array.ndim < 3 or array.shape[2] < 3:
        return None
    red, green, blue, *alpha = cv2.split(eight_bit(array))
    if np.array_equal(red, green) and np.array_equal(red, blue):
        return None
    colours = np.asarray(cv2.merge([red, green, blue]), np.uint8)
    if not alpha:
        return colours
    return ~np.asarray(cv2.multiply(~colours, cv2.merge(alpha * 3), scale=1 / 255), np.uint8)


def eight_bit(samples: NDArray[np.generic]) -> Gray:
    """White is taken from the brightest sample: 16-bit files often use 12 bits, and floats have no range."""
    if samples.dtype == np.uint8:
        return np.asarray(samples, np.uint8)
    values: NDArray[np.uint16 | np.float32]
    if samples.dtype == np.uint16:
        values = np.asarray(samples, np.uint16)
    else:
        values = np.nan_to_num(samples.astype(np.float32)).clip(0)
    brightest = float(values.max())
    white = 1 if brightest <= 1 else max(255, 2 ** int(brightest).bit_length() - 1)
    scaled = cv2.convertScaleAbs(values.reshape(len(values), -1), alpha=255 / white)
    return np.asarray(scaled, np.uint8).reshape(samples.shape)


def flatten(gray: Gray, alpha: Gray) -> Gray:
    """Lay a page on white, unless its ink is white too: then the opacity alone shows the text."""
    if alpha.min() == 255:
        return gray
    flat = ~np.asarray(cv2.multiply(~gray, alpha, scale=1 / 255), np.uint8)
    return ~alpha if flat.min() >= NEARLY_WHITE and alpha.mean() < 128 else flat


def _by_bands(image: Image.Image, plane: Callable[[Image.Image], Image.Image]) -> Gray:
    """Pillow copies a whole image for each step; in bands the copies are small and stay in the cache."""
    image.load()
    width, height = image.size
    rows = max(1, BAND_PIXELS // width)
    result = np.empty((height, width), np.uint8)
    for top in range(0, height, rows):
        band = plane(image.crop((0, top, width, min(top + rows, height))))
        samples = band.tobytes("raw", "P" if band.mode == "P" else "L")
        result[top : top + rows] = np.frombuffer(samples, np.uint8).reshape(-1, width)
    return result


def _brightness(band: Image.Image) -> Image.Image:
    if band.mode == "LAB":
        return band.getchannel("L")
    return band if band.mode in ("1", "L") else band.convert("L")


def _alpha(band: Image.Image) -> Image.Image:
    return (band if band.mode in ("LA", "RGBA") else band.convert("RGBA")).getchannel("A")


def gray_of_palette(image: Image.Image, indices: Gray) -> Gray:
    """Convert the 256 colours of the image's palette, not the millions of pixels."""
    swatch = image.crop((0, 0, 256, 1))
    swatch.frombytes(bytes(range(256)))
    colours = swatch.convert("RGBA")
    gray = np.asarray(cv2.LUT(indices, np.asarray(colours.convert("L"))), np.uint8)
    if not image.has_transparency_data:
        return gray
    return flatten(gray, np.asarray(cv2.LUT(indices, np.asarray(colours.getchannel("A"))), np.uint8))
