"""Validation on syllables, typefaces and handwriting that training never sees."""

from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random

from datasets.render.faces import faces
from datasets.syllable import augmentation, synthetic_hands
from datasets.syllable.sources import Sample, glyph, typefaces
from datasets.syllable.stream import SYLLABLES, UNSEEN_FAMILIES, is_unseen
from recognizer.syllable.framing import Frame, frame
from recognizer.types import Gray

Labelled = tuple[list[Frame], list[str]]

UNSEEN = [text for text in SYLLABLES if is_unseen(text)]


def split_hand_fonts(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files to train on, and every eleventh, which stands for a new writer."""
    files = sorted(folder.glob("*.woff2"))
    held_out = files[4::11]
    return [file for file in files if file not in held_out], held_out


def unseen_samples() -> dict[str, list[Sample]]:
    """Syllables that were never trained on, in faces and by invented hands that were not either."""
    rng = Random(-1)

    def each(draw: Callable[[str], Gray | None]) -> list[Sample]:
        return [Sample(ink, text) for text in UNSEEN if (ink := draw(text)) is not None]

    def in_family(family: str) -> list[Sample]:
        urn = typefaces([face for face in faces("Kore") if face.family.startswith(family)])
        return each(lambda text: glyph(urn.draw(rng), text))

    invented = each(
        lambda text: augmentation.distort(
            synthetic_hands.draw(synthetic_hands.write(text, rng, {}), rng), 0.8, rng
        )
    )
    return {family: in_family(family) for family in UNSEEN_FAMILIES} | {"invented hands": invented}


def framed(samples: Sequence[Sample]) -> Labelled:
    pairs = [(fitted, sample.text) for sample in samples if (fitted := frame(sample.ink)) is not None]
    return [fitted for fitted, _ in pairs], [text for _, text in pairs]
