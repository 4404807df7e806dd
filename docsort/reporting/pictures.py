"""Pictures of pages for a report: legible when enlarged, and within a budget however many pages there are."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from docsort.batch.runner import Batch
from docsort.reporting.chosen import run_chosen
from docsort.reporting.html import data_uri, shrunk
from docsort.types import Gray, Page, PageResult, Status

BUDGET = 40_000_000  # Characters, for whole pictures: about 400 full pages.
MOST_EXCERPTS = 10_000  # At about 6,000 characters each.
_PAGES_A_ROUND = 100
_BROWSERS_SHOW = {".png", ".jpg", ".jpeg", ".webp", ".gif", ".bmp"}

# An A4 page gets 150 dpi. A larger sheet gets more pixels, where its file states a believable resolution.
_DPI = 150
_USUAL_PIXELS, _MOST_PIXELS = 2_200_000, 8_000_000
_LONGEST_SIDE = 16_000  # WebP's limit.
_QUALITY = 25
_THUMBNAIL = 160  # Pixels, of the longer side.
_EXCERPT = 260, 90  # Pixels, along and across the upright page's lines.

Key = tuple[str, int | None]


class Picture(NamedTuple):
    """A page as it was scanned. Either `focus` is the (x, y) of some text, as shares of the picture's sides,
    or the picture is a thumbnail and `excerpt` a legible piece of it.
    """

    key: Key
    uri: str
    focus: tuple[float, float] | None = None
    excerpt: str | None = None


def browsers_show(page: PageResult) -> bool:
    """Whether the report can show the page from its own file."""
    is_image = Path(page.path).suffix.lower() in _BROWSERS_SHOW
    return is_image and page.page == 1 and page.status is not Status.ERROR


def pictures(pages: Sequence[PageResult], batch: Batch) -> dict[Key, Picture]:
    """The first pages get whole pictures. Of the others, those that no browser shows get an excerpt."""
    queue = [page for page in pages if page.status is not Status.ERROR and _can_be_read_again(page.path)]
    drawn: dict[Key, Picture] = {}
    while queue and sum(len(picture.uri) for picture in drawn.values()) < BUDGET:
        drawn |= _draw(_whole, queue[:_PAGES_A_ROUND], batch)
        del queue[:_PAGES_A_ROUND]
    if rest := [page for page in queue if not browsers_show(page)][:MOST_EXCERPTS]:
        sideways = {(page.path, page.page) for page in rest if page.rotate in (90, 270)}
        drawn |= _draw(partial(_excerpt, sideways), rest, batch)
    return drawn


def _can_be_read_again(path: str) -> bool:
    return path != "-" and Path(path).is_file()


def _draw(work: Callable[[Page], Picture], pages: Sequence[PageResult], batch: Batch) -> dict[Key, Picture]:
    choice: dict[str, set[int | None]] = {}
    for page in pages:
        choice.setdefault(page.path, set()).add(page.page)
    whole_files = replace(batch, loading=replace(batch.loading, pages=None))
    results = (outcome.result for outcome in run_chosen(work, choice, whole_files))
    return {result.key: result for result in results if isinstance(result, Picture)}


def _whole(page: Page) -> Picture:
    pixels = _legible(page)
    x, y = _busiest_spot(pixels, (max(_EXCERPT), max(_EXCERPT)))
    focus = round(x / pixels.shape[1], 3), round(y / len(pixels), 3)
    return Picture((page.path, page.number), _webp(pixels), focus)


def _excerpt(sideways: Collection[Key], page: Page) -> Picture:
    key, pixels = (page.path, page.number), _legible(page)
    width, height = _EXCERPT[::-1] if key in sideways else _EXCERPT
    x, y = _busiest_spot(pixels, (width, height))
    piece = pixels[max(y - height // 2, 0) :, max(x - width // 2, 0) :][:height, :width]
    return Picture(key, _webp(shrunk(pixels, _THUMBNAIL / max(pixels.shape))), excerpt=_webp(piece))


def _legible(page: Page) -> Gray:
    area = math.prod(page.size)
    on_paper = area * (_DPI / page.dpi) ** 2 if page.dpi and page.dpi >= _DPI else 0
    wanted = min(max(on_paper, _USUAL_PIXELS), _MOST_PIXELS)
    scale = min(1.0, math.sqrt(wanted / area), _LONGEST_SIDE / max(page.size))
    pixels = page.decode(scale)
    return shrunk(pixels, scale * max(page.size) / max(pixels.shape))


def _webp(pixels: Gray) -> str:
    return data_uri(pixels, "WEBP", _QUALITY)


def _busiest_spot(pixels: Gray, window: tuple[int, int]) -> tuple[int, int]:
    """The middle of a window on text, which has dense edges both across and down, unlike a barcode or a rule."""
    across, down = (
        cv2.morphologyEx(pixels, cv2.MORPH_GRADIENT, np.ones(shape)) for shape in ((1, 3), (3, 1))
    )
    density = cv2.blur(np.minimum(across, down).astype(np.float32), window, borderType=cv2.BORDER_CONSTANT)
    if not density.any():
        return pixels.shape[1] // 2, len(pixels) // 2
    # Ink that is smaller than the window gives a plateau.
    rows, columns = np.nonzero(density >= 0.999 * density.max())
    return int(np.median(columns)), int(np.median(rows))
