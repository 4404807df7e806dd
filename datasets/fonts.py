"""The names that the trainers use until they draw with `datasets.render`."""

from functools import cache, lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from datasets.render.faces import PROBES, Face, all_faces, faces
from docsort.types import Gray

__all__ = ["PROBES", "Face", "all_faces", "faces", "sized", "stamp"]


@cache
def sized(face: Face, pixels: int, shaped: bool) -> ImageFont.FreeTypeFont:
    return face.load(pixels, shaped=shaped)


@lru_cache(maxsize=200_000)
def stamp(face: Face, text: str, shaped: bool, em: int, rows: int, baseline: int) -> tuple[Gray, int]:
    font = sized(face, em, shaped)
    advance = round(font.getlength(text))
    image = Image.new("L", (max(advance, 0) + em // 2, rows))
    ImageDraw.Draw(image).text((em // 4, baseline), text, font=font, fill=255, anchor="ls")
    return np.asarray(image), advance
