"""The template engine behind every HTML page."""

import base64
import io
from collections.abc import Mapping
from functools import cache

import cv2
import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image

from docsort.reporting.wording import decimal, spelt_out
from docsort.types import Gray
from docsort.version import __version__


def render(template: str, context: Mapping[str, object]) -> str:
    """Fill a template from `templates/`; every value is escaped."""
    page = _environment().get_template(template).render(context, version=__version__)
    # A file name that is not UTF-8 holds lone surrogates, which could not be saved.
    return page.encode("utf-8", "backslashreplace").decode()


def data_uri(pixels: Gray, format: str = "PNG", quality: int = 60) -> str:
    """An image as the `src` of an <img>, so that the page needs no other file."""
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, format, quality=quality, method=2)  # WebP's effort, of 6.
    return f"data:image/{format.lower()};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def shrunk(pixels: Gray, scale: float) -> Gray:
    """Never enlarged."""
    if scale >= 1:
        return pixels
    size = max(1, round(pixels.shape[1] * scale)), max(1, round(pixels.shape[0] * scale))
    return np.asarray(cv2.resize(pixels, size, interpolation=cv2.INTER_AREA), np.uint8)


def percent(share: float | None) -> str:
    """One decimal, but never a rounded 0 or 100 that hides a few pages."""
    if share is None:
        return "–"
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("docsort.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "percent": percent,
        "count": "{:,}".format,
        "decimal": decimal,
        "spelt_out": spelt_out,
    }
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment
