"""Every engine by its name. An engine's code is imported when it is first used."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module

import cv2
import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from recognizer.imaging.form_cells import split_cells
from recognizer.pen.ink import as_ink
from recognizer.types import Candidate, Figure, Gray

Picture = ArrayLike | Image.Image

# The first of each is the default.
IMAGE_ENGINES = {"neural": "syllable.engine", "graph": "graph", "strokes": "strokes"}
INK_ENGINES = {"auto": "pen.ensemble", "substrokes": "substrokes", "strokes": "strokes"}
IMAGE_EXPLAINERS = IMAGE_ENGINES | {"neural": "syllable.figures", "shapes": "shapes"}


@dataclass(frozen=True)
class CellReading:
    """One box of a row, between the picture's columns `left` and `right`.

    A box that holds something other than Hangeul is not `empty`, and has no candidates.
    """

    left: int
    right: int
    empty: bool
    candidates: Sequence[Candidate]


def recognize(image: Picture, engine: str = "neural", top: int = 5) -> list[Candidate]:
    """Read one syllable or lone jamo, best first, from an 8-bit grey or RGB array or a Pillow image."""
    return recognize_many([image], engine, top)[0]


def recognize_many(images: Iterable[Picture], engine: str = "neural", top: int = 5) -> list[list[Candidate]]:
    """What `recognize` gives for each image. The neural engine is about twice as fast this way."""
    module, top = import_module(_module(engine, IMAGE_ENGINES)), _top(top)
    if hasattr(module, "recognize_many"):
        return list(module.recognize_many(map(_gray, images), top))
    return [module.recognize(_gray(image), top) for image in images]


def recognize_cells(image: Picture, cells: int, engine: str = "neural", top: int = 5) -> list[CellReading]:
    """Read a row of boxes with one syllable in each, such as a form's name field."""
    row = split_cells(_gray(image), cells)
    found = iter(recognize_many([cell.gray for cell in row if cell.gray is not None], engine, top))
    return [
        CellReading(cell.left, cell.right, cell.gray is None, [] if cell.gray is None else next(found))
        for cell in row
    ]


def recognize_ink(strokes: Sequence[ArrayLike], engine: str = "auto", top: int = 5) -> list[Candidate]:
    """Read one syllable or lone jamo from strokes of (x, y) or (x, y, time) points; y grows downwards."""
    found: list[Candidate] = import_module(_module(engine, INK_ENGINES)).recognize_ink(
        as_ink(strokes), _top(top)
    )
    return found


def explain(image: Picture, engine: str = "neural") -> list[Figure]:
    """What an engine of `recognize`, or "shapes", saw in the picture, step by step."""
    figures: list[Figure] = import_module(_module(engine, IMAGE_EXPLAINERS)).explain(_gray(image))
    return figures


def explain_ink(strokes: Sequence[ArrayLike], engine: str = "auto") -> list[Figure]:
    """What an engine of `recognize_ink` saw in the strokes, step by step."""
    figures: list[Figure] = import_module(_module(engine, INK_ENGINES)).explain_ink(as_ink(strokes))
    return figures


def _module(engine: str, known: Mapping[str, str]) -> str:
    if engine not in known:
        raise ValueError(f"{engine!r} is not an engine for this input; choose from {', '.join(known)}")
    return f"recognizer.{known[engine]}"


def _top(top: int) -> int:
    if top < 1:
        raise ValueError(f"top is {top}, and must be at least 1")
    return top


def _gray(image: Picture) -> Gray:
    """Transparency is laid on white."""
    if isinstance(image, Image.Image):
        if image.mode.startswith(("I", "F")):
            return np.asarray(
                cv2.normalize(np.asarray(image, np.float32), None, 0, 255, cv2.NORM_MINMAX), np.uint8
            )  # type: ignore[call-overload, unused-ignore]
        white = Image.new("RGBA", image.size, "white")
        image = Image.alpha_composite(white, image.convert("RGBA")).convert("L")
    pixels = np.asarray(image)
    if (
        pixels.dtype != np.uint8
        or not pixels.size
        or pixels.ndim < 2
        or pixels.shape[2:] not in ((), (3,), (4,))
    ):
        raise ValueError(
            f"expected a Pillow image or an 8-bit grey, RGB or RGBA array, not {pixels.dtype} "
            f"shaped {pixels.shape}"
        )
    return np.ascontiguousarray(pixels) if pixels.ndim == 2 else _gray(Image.fromarray(pixels))
