"""What each of the two line readers is taught."""

from pathlib import Path
from random import Random

from datasets.line import alphabet, rendering
from datasets.line.batches import found_places, true_places
from datasets.line.european import alphabet as european_alphabet
from datasets.line.european import rendering as european_rendering
from datasets.line.network import JAMO_HEADS
from datasets.line.training import Course
from recognizer.line.european.alphabets import MIN_MARK, NOTHING_KIND


def korean(handwriting: Path | None) -> Course:
    random = Random(0)
    return Course(
        rendering.Renderer(random, handwriting),
        alphabet.KINDS,
        heads=(len(alphabet.KINDS), 2, *JAMO_HEADS),
        placing=lambda batch, _: true_places(batch.lines, random),
        matrix_rate=0.002,
    )


def european() -> Course:
    """Letters touch and break, so the classifier learns at the marks that are really found, and may refuse them."""
    return Course(
        european_rendering.Renderer(Random(0)),
        european_alphabet.KINDS,
        heads=(len(european_alphabet.KINDS), 2),
        placing=lambda batch, marks: found_places(batch.lines, marks, MIN_MARK, NOTHING_KIND),
        matrix_rate=0.007,
        parts=european_alphabet.parts_of,
    )
