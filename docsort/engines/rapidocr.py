"""The PP-OCRv6 recogniser that RapidOCR's wheel holds, for Chinese, Japanese and Latin script.

Only the network's file is used. None of RapidOCR's code runs, so nothing can be downloaded.
"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np

from docsort.engines.interface import Engine, Writing
from docsort.language.alphabet import spell
from docsort.language.catalogue import LANGUAGES
from docsort.language.ngrams import letters_of
from docsort.types import DocsortError, Floats, Gray, Label, Script
from recognizer.runtime import session
from recognizer.types import Character

_FRAME_WIDTH = 8  # Pixels.
_MAX_WIDTH = 4000  # Pixels. Attention over a longer strip takes too much memory.
# Square characters read as well at this share of their width, in this share of the time; and with Latin words.
_SQUEEZE = {False: 0.6, True: 0.75}

# The common characters of each script are those that its national code has before these bytes.
_NATIONAL_CODES = {
    Script.JAPANESE: ("euc_jp", b"\xd0"),
    Script.SIMPLIFIED: ("gb2312", b"\xd8"),
    Script.TRADITIONAL: ("big5", b"\xc9"),
}
_RARE, _FOREIGN = 0.2, 0.02  # The odds of what the page's languages use seldom, and never.
_SPACE = 5  # It runs Latin words together more often than it parts one.
# The network sees these in vertical writing, but was mostly taught to pass over them.
_MARKS_IN_COLUMNS = dict.fromkeys("、。「」『』（）・", 3000) | {"ー": 100}


@dataclass(frozen=True)
class RapidOcr(Engine):
    """`han` is the script whose forms of the Han characters are expected, and `languages` those in Latin letters."""

    han: Script | None
    languages: tuple[str, ...]
    squeeze: float

    name = "rapidocr"
    height, text_height, margin = 48, 33, 14
    sure, least = 0.9, 0.5
    needs_even_light = True

    def read(self, strips: Sequence[Gray]) -> list[list[Character]]:
        return [self._read(strip, _odds(self.han, self.languages, in_columns=False)) for strip in strips]

    def read_columns(self, columns: Sequence[Gray]) -> list[list[Character]]:
        return [self._read(column, _odds(self.han, self.languages, in_columns=True)) for column in columns]

    def _read(self, strip: Gray, odds: Floats, offset: int = 0) -> list[Character]:
        width = strip.shape[1]
        if width * self.squeeze > _MAX_WIDTH:
            cut = _widest_gap(strip)
            return self._read(strip[:, :cut], odds, offset) + self._read(strip[:, cut:], odds, offset + cut)
        frames = max(round(width * self.squeeze / _FRAME_WIDTH), 2)
        narrow = cv2.resize(strip, (frames * _FRAME_WIDTH, self.height), interpolation=cv2.INTER_AREA)
        pixels = narrow / np.float32(127.5) - 1
        ((probabilities,),) = session(_weights()).run(None, {"x": np.stack([pixels] * 3)[None]})
        probabilities *= odds

        # Greedy CTC decoding: each run of one symbol other than the blank is a character.
        best = probabilities.argmax(axis=1)
        starts = np.flatnonzero(np.diff(best, prepend=-1))
        confidences = np.maximum.reduceat(
            probabilities[np.arange(len(best)), best] / probabilities.sum(axis=1), starts
        )
        centres = offset + (starts + np.append(starts[1:], len(best))) / 2 * width / len(best)
        kept = best[starts] > 0
        texts = [_symbols()[symbol] for symbol in best[starts][kept].tolist()]
        return self._placed(texts, centres[kept].tolist(), confidences[kept].tolist())

    def _placed(self, texts: list[str], centres: list[float], confidences: list[float]) -> list[Character]:
        """The network marks only a point of each character, which is taken to reach halfway to its neighbours."""
        characters = []
        for place, (text, centre, confidence) in enumerate(zip(texts, centres, confidences, strict=True)):
            reach = self.text_height * (0.5 if text >= "\u2e80" else 0.35)
            left = (centres[place - 1] + centre) / 2 if place else -np.inf
            right = (centres[place + 1] + centre) / 2 if place + 1 < len(texts) else np.inf
            characters.append(
                Character(text, max(left, centre - reach), min(right, centre + reach), confidence)
            )
        return characters


def offer(writing: Writing) -> RapidOcr | None:
    square = [s for s in (*writing.scripts, writing.host) if s and s.label in (Label.CHINESE, Label.JAPANESE)]
    if not {*square, Script.LATIN}.issuperset(writing.scripts):
        return None
    if (
        writing.host is Script.KOREAN and not square
    ):  # Loading the network takes longer than reading such a page.
        return None
    languages = tuple(tag for tag in writing.languages if LANGUAGES[tag].script is Script.LATIN)
    if not all(LANGUAGES[tag].route.rapidocr for tag in languages):  # Its dictionary lacks their letters.
        return None
    squeeze = 1.0 if writing.scripts[0] is Script.LATIN else _SQUEEZE[Script.LATIN in writing.scripts]
    return RapidOcr(next(iter(square), None), languages, squeeze)


@cache
def _odds(han: Script | None, languages: tuple[str, ...], *, in_columns: bool) -> Floats:
    """What each output's probability is multiplied by. It tells 剰 from 剩, and ő from ö."""
    letters = "".join(map(letters_of, languages))

    def odds(symbol: str) -> float:
        if symbol == " ":
            return _SPACE if languages or not han else 1
        if in_columns and symbol in _MARKS_IN_COLUMNS:
            return _MARKS_IN_COLUMNS[symbol]
        if "\u3400" <= symbol <= "\u9fff":
            if han not in _NATIONAL_CODES:
                return 1 if han else _FOREIGN**2
            codec, end = _NATIONAL_CODES[han]
            code = symbol.encode(codec, "ignore")
            return _FOREIGN if not code else 1 if code < end else _RARE
        is_accented = "À" <= symbol <= "ɏ" and symbol.isalpha()
        return _FOREIGN if letters and is_accented and spell(symbol) not in letters else 1

    return np.array(list(map(odds, _symbols())), np.float32)


def _widest_gap(strip: Gray) -> int:
    """The column of the middle third that has the least ink around it."""
    third = int(strip.shape[1]) // 3
    contrast = np.ptp(strip[:, third : 2 * third], axis=0).astype(np.float32)
    return third + int(cv2.GaussianBlur(contrast, (0, 0), 4).argmin())


@cache
def _weights() -> Path:
    spec = find_spec("rapidocr")
    path = Path(spec.origin).parent / "models/PP-OCRv6_rec_small.onnx" if spec and spec.origin else None
    if not (path and path.exists()):
        raise DocsortError(
            "RapidOCR's network is missing; run `pip install --force-reinstall 'rapidocr==3.10.*'`"
        )
    return path


@cache
def _symbols() -> list[str]:
    """What each output stands for: the blank, the network's own dictionary, and the space."""
    listed = session(_weights()).get_modelmeta().custom_metadata_map["character"].split("\n")
    return [
        "",
        *(" " if symbol.isspace() else unicodedata.normalize("NFC", symbol) for symbol in listed),
        " ",
    ]
