"""Writes the files in docs/syllable-samples: `python -m datasets.syllable.samples`."""

import json
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image

from datasets.syllable import synthetic_hands
from datasets.syllable.conditions import boxed_row
from recognizer.pen.ink import draw, normalize
from recognizer.types import Ink

FOLDER = Path(__file__).parents[2] / "docs" / "syllable-samples"
SIDE, PEN = 120, 3


def main() -> None:
    rng = Random(0)

    def written(text: str) -> Ink:
        return normalize([np.column_stack([s.real, s.imag]) for s in synthetic_hands.write(text, rng, {})])

    Image.fromarray(draw(written("한"), SIDE, PEN)).save(FOLDER / "syllable.png")
    name = [draw(written(text), SIDE, PEN) for text in "홍길동"]
    Image.fromarray(boxed_row([*name, None], SIDE, "grid", rng)).save(FOLDER / "name-field.png")
    inks = ([(200 * stroke).round().astype(int).tolist() for stroke in written(text)] for text in "한글")
    (FOLDER / "strokes.jsonl").write_text("".join(json.dumps({"strokes": ink}) + "\n" for ink in inks))


if __name__ == "__main__":
    main()
