"""How the line reader does on Hanja and on handwriting that its training never saw."""

from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import islice, pairwise
from pathlib import Path
from random import Random

import cv2
import numpy as np

from datasets import materials
from datasets.line import corpus, hands
from datasets.line.alphabet import EXTENSION_A, EXTENSION_B, rare_hanja, standard_hanja
from datasets.line.canvas import EM, MIDDLE, SIDE, SYLLABLE_HEIGHT
from datasets.line.typefaces import HELD_OUT_HAN, GlyphSource, Typeface
from datasets.line.typesetting import Style, Typesetter
from datasets.render import faces as catalogue
from recognizer.line.calibration import calibrated
from recognizer.line.reader import UNREADABLE, read_strips
from recognizer.line.strips import HEIGHT, MARGIN, TEXT_HEIGHT
from recognizer.types import Character, Gray
from reports.measure.common import table, write

_BAEKMUK = Path("/usr/share/fonts/truetype/baekmuk")
_HANJA_A_LINE = 16
_WORD_LINES = 100
_RARE_SAMPLE = 1000
_HAND_LINES = 300
_BANDS = (0, 0.5, 0.8, 0.95, 1.001)


def _typeface(file: Path) -> Typeface:
    return Typeface(catalogue.faces_in([file])[0])


def _set(typesetter: Typesetter, text: str, style: Style) -> tuple[Gray, str]:
    """A clean strip, and the characters that the face could draw."""
    ink, placed = typesetter.set(text, 2 * EM * len(text), style)
    zoom = (SYLLABLE_HEIGHT + 1) / TEXT_HEIGHT
    rows, margin = round(zoom * HEIGHT / 2), round(zoom * MARGIN)
    cut = ink[MIDDLE - rows : MIDDLE + rows, SIDE - margin : margin - SIDE]
    strip = cv2.resize(~cut, (round(cut.shape[1] / zoom), HEIGHT), interpolation=cv2.INTER_AREA)
    return np.asarray(strip, np.uint8), "".join(p.text for p in placed)


def _read(lines: Sequence[tuple[Gray, str]]) -> list[tuple[str, list[Character]]]:
    """Each line's true text and its reading, both without spaces."""
    readings = read_strips([strip for strip, _ in lines])
    return [
        (truth, [c for c in calibrated(said) if c.text != " "])
        for (_, truth), said in zip(lines, readings, strict=True)
    ]


def _outcomes(typesetter: Typesetter, face: Typeface, texts: Sequence[str]) -> list[str]:
    """The shares of right, unread and wrong characters. A lost or added character is a wrong one."""
    drawn = ("".join(c for c in text if c == " " or face.glyph(c)) for text in texts)
    lines = [_set(typesetter, text, Style(face, face, face, face)) for text in drawn if text.strip()]
    counts: Counter[str] = Counter()
    for truth, characters in _read(lines):
        said = "".join(c.text for c in characters)
        for change, start, end, first, last in SequenceMatcher(
            None, truth, said, autojunk=False
        ).get_opcodes():
            unread = min(said[first:last].count(UNREADABLE), end - start)
            size = max(end - start, last - first)
            counts.update(
                {"right": size} if change == "equal" else {"unread": unread, "wrong": size - unread}
            )
    return [f"{100 * counts[outcome] / counts.total():.2f}" for outcome in ("right", "unread", "wrong")]


def _shuffled_lines(characters: Sequence[str], random: Random) -> list[str]:
    text = "".join(random.sample(characters, len(characters)))
    return [text[start : start + _HANJA_A_LINE] for start in range(0, len(text), _HANJA_A_LINE)]


def _hanja(typesetter: Typesetter) -> str:
    random = Random(0)
    faces = {
        f"Baekmuk {name.title()}": _typeface(_BAEKMUK / f"{name}.ttf")
        for name in ("batang", "dotum", "gulim")
    }
    foreign = {face.family: face for face in catalogue.faces("Hant") + catalogue.faces("Jpan")}
    faces |= {name: Typeface(foreign[name]) for name in HELD_OUT_HAN[:2]}
    hanazono = materials.fetch("debian", "fonts-hanazono")
    extension_a, extension_b = (_typeface(next(hanazono.rglob(f"HanaMin{part}.ttf"))) for part in "AB")
    alone = _shuffled_lines(standard_hanja(), random)
    words = [" ".join(random.sample(corpus.hanja(), 6)) for _ in range(_WORD_LINES)]
    rows = [
        [name, *_outcomes(typesetter, face, alone), *_outcomes(typesetter, face, words)]
        for name, face in faces.items()
    ]
    header = [
        "Face",
        *(f"{kind}: {o}" for kind in ("Shuffled", "Words") for o in ("right", "unread", "wrong")),
    ]
    unusual = {
        f"The rare Hanja of Unicode's main block, in {HELD_OUT_HAN[0]}": (
            faces[HELD_OUT_HAN[0]],
            rare_hanja(),
        ),
        "Extension A, in Hanazono Mincho": (extension_a, list(map(chr, EXTENSION_A))),
        "Extension B, in Hanazono Mincho": (extension_b, list(map(chr, EXTENSION_B))),
    }
    further = []
    for name, (face, characters) in unusual.items():
        sample = islice(filter(face.glyph, random.sample(characters, len(characters))), _RARE_SAMPLE)
        further.append([name, *_outcomes(typesetter, face, _shuffled_lines(list(sample), random))])
    return f"""{table(header, rows)}

The next table has {_RARE_SAMPLE:,} shuffled characters of each rarer kind. The reader gives a rare Hanja of the main
block when it is very sure. It was trained, in other faces than this, to leave those of Unicode's extensions unread.
Many Hanja of Extension B are old variants that differ from a common one by a stroke, and giving the common one
counts as wrong here.

{table(["Characters", "Right", "Unread", "Wrong"], further)}"""


def _edit_distance(first: str, second: str) -> int:
    row = list(range(len(second) + 1))
    for i, a in enumerate(first, 1):
        diagonal, row[0] = row[0], i
        for j, b in enumerate(second, 1):
            diagonal, row[j] = row[j], min(row[j] + 1, row[j - 1] + 1, diagonal + (a != b))
    return row[-1]


def _handwritten_lines(typesetter: Typesetter, sources: Sequence[GlyphSource]) -> list[tuple[Gray, str]]:
    """Everyday words, each line in one source's hand. A word that the source cannot write is passed over."""
    random, lines = typesetter.random, []
    words, shares = zip(*corpus.frequencies("ko").items(), strict=True)
    candidates = iter(random.choices(words, [share**0.5 for share in shares], k=200 * _HAND_LINES))
    for _ in range(_HAND_LINES):
        source = random.choice(sources)
        text = " ".join(next(word for word in candidates if all(map(source.glyph, word))) for _ in range(6))
        lines.append(_set(typesetter, text, typesetter.handwritten_style(hands.Hand([source], random))))
    return lines


def _handwriting(typesetter: Typesetter, folder: Path) -> str:
    sources: dict[str, Sequence[GlyphSource]] = {
        "Hand fonts kept out of training": hands.hand_fonts(folder / "hand-fonts", held_out=True),
        "Syllables of `handwriting-test.npz`": [
            hands.WrittenSyllables(folder / "handwriting-test.npz", Random(0))
        ],
    }
    errors, calibration = [], []
    for name, source in sources.items():
        readings = _read(_handwritten_lines(typesetter, source))
        edits, judged = 0, []
        for truth, characters in readings:
            said = "".join(c.text for c in characters)
            edits += _edit_distance(truth, said)
            blocks = SequenceMatcher(None, said, truth, autojunk=False).get_matching_blocks()
            right = {place for start, _, size in blocks for place in range(start, start + size)}
            judged += [(c.confidence, place in right) for place, c in enumerate(characters)]
        length = sum(len(truth) for truth, _ in readings)
        errors.append([name, length, f"{100 * edits / length:.1f}"])
        confidence, is_right = np.array(judged).T
        for low, high in pairwise(_BANDS):
            if (band := (confidence >= low) & (confidence < high)).any():
                figures = (f"{100 * v.mean():.1f}" for v in (band, confidence[band], is_right[band]))
                calibration.append([name, f"{low} to {min(high, 1)}", *figures])
    header = ["Lines set from", "Confidence", "Share of the characters", "Mean confidence", "Right"]
    return f"""{table(["Lines set from", "Characters", "Character error"], errors)}

A confidence is honest when the last two columns agree.

{table(header, calibration)}"""


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("This report needs --data, for the handwriting.")
    typesetter = Typesetter(Random(0))
    write(
        "hanja_and_handwriting",
        f"""
# Hanja and handwriting

Made by `python -m reports hanja_and_handwriting --data DIR`. The lines are drawn cleanly, 25 pixels high, and
given straight to the line reader, so the figures leave out line detection and the wear of a scan.
[Reading](reading.md) has the figures for real pages. All figures are percentages, and spaces are not counted.

## Hanja in faces that were kept out of training

"Shuffled" is every Hanja of the Korean standard KS X 1001 that the face has, in random order, so that context
cannot help. "Words" are drawn from libhangul's dictionary, from which the reader's table of Hanja pairs was also
counted. An unread character is given as U+FFFD. Baekmuk Batang and BIZ UDMincho are serif faces, Dotum and Gulim
are sans-serif, and cwTeXKai is a brush face. The errors on these faces guided the choice of training faces, the
thresholds, and the list of older forms that get a standard Korean code, so other faces will do a little worse.

{_hanja(typesetter)}

## Handwriting

Each line has six common words, with uneven sizes, slants and gaps. Character error is the edit distance to the
true text, divided by its length. A hand font is made from one person's writing, and none of these people's hands
was trained on. `handwriting-test.npz` holds syllables that students wrote one at a time, and some of the same
students may have written for the training set.

{_handwriting(typesetter, data / "hangeul")}
""",
    )
