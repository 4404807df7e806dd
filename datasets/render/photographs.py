"""Photographs, to stand on a page or behind its text."""

from functools import cache
from random import Random

import cv2
import numpy as np
from PIL import Image

from datasets import materials
from docsort.types import Gray

_WIDTHS = (400, 700, 1300, 2400)


@cache
def _photographs() -> list[Gray]:
    paths = sorted(path for folder in materials.folders("pictures") for path in folder.rglob("nature/*.jpg"))
    photos = (Image.open(path).convert("L") for path in paths)
    return [
        np.asarray(p.resize((width, width * 5 // 8), reducing_gap=2)) for p in photos for width in _WIDTHS
    ]


def photograph(rng: Random, width: int, height: int) -> Gray:
    """A random part of a photograph, at a random scale and any way up."""
    photo = np.rot90(rng.choice(_photographs()), rng.randrange(4))
    zoom = min(len(photo) / height, photo.shape[1] / width, rng.uniform(0.6, 2))
    high, wide = max(int(height * zoom), 1), max(int(width * zoom), 1)
    top, left = rng.randint(0, len(photo) - high), rng.randint(0, photo.shape[1] - wide)
    return np.asarray(cv2.resize(photo[top : top + high, left : left + wide], (width, height)), np.uint8)
