"""Hanja, the Chinese characters in Korean text: choosing them by their context, and giving their readings."""

import re
import unicodedata
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from recognizer.hangeul.jamo import FINALS, FIRST_SYLLABLE, INITIALS, MEDIALS, is_syllable, to_indices
from recognizer.line import bigrams
from recognizer.line.networks import UNKNOWN_CLASS, Numbers, alphabet
from recognizer.line.strips import Floats

READINGS = "hanja_readings.npz"

_RUN = re.compile("[\u3400-\u9fff\uf900-\ufaff]+")
_OPENING = "([〔"
_FREQUENCY_WEIGHT = 0.4
_PAIR_WEIGHT = 0.6
_READING_SWAY = 3.5  # Log odds for a Hanja whose reading stands beside it.
_KATAKANA_SWAY = 3.0  # For two in a row, since カ, ニ and ー look like the Hanja 力, 二 and 一.
_MAX_SWAY = 5.0
_SURE_COMMON, _SURE_RARE = 0.7, 0.92  # Below these a Hanja is left unread, since a wrong one looks right.
_LONGEST_WORD = 6
_NAME_LENGTH = 3
# Korean type often draws a Hanja of the standard KS X 1001 (below) in a form that Unicode codes apart (above).
_KOREAN_CODES = str.maketrans(
    "值兔冤剎勗吞姊尚屏弒強彝彥戲拋插撐晚查歩毀涼產絕閙隸霸靱顏",
    "値兎寃刹勖呑姉尙屛弑强彛彦戱抛揷撑晩査步毁凉産絶鬧隷覇靭顔",
)

_NIEUN, _RIEUL, _IEUNG = (INITIALS.index(jamo) for jamo in "ㄴㄹㅇ")
_I_VOWELS = {MEDIALS.index(jamo) for jamo in "ㅑㅕㅖㅛㅠㅣ"}


@cache
def _table(name: str) -> str:
    """Entries such as 金:금김 or 音樂:음악, between spaces."""
    return f" {bigrams.stored_array(READINGS, name).tobytes().decode()} "


@cache
def _syllables(character: str) -> str:
    """A Hanja's readings, first the one that it usually has inside a word.

    Reading a page needs only a few, so the table is searched and not parsed.
    """
    table = _table("characters")
    start = table.find(f" {character}:")
    return table[start + 3 : table.index(" ", start + 1)] if start >= 0 else ""


@cache
def _words() -> dict[str, str]:
    return dict(entry.split(":") for entry in _table("words").split())


def at_word_start(syllable: str) -> str:
    """The initial-sound rule: ㄹ and ㄴ fall silent before an i or y sound, and otherwise ㄹ becomes ㄴ."""
    initial, medial, final = to_indices(syllable)
    if initial in (_NIEUN, _RIEUL):
        initial = _IEUNG if medial in _I_VOWELS else _NIEUN
    return chr(FIRST_SYLLABLE + (initial * len(MEDIALS) + medial) * len(FINALS) + final)


def inside_word(syllable: str, previous: str) -> str:
    """렬 and 률 lose their ㄹ after a vowel or ㄴ, as in 비율."""
    softens = syllable in "렬률" and is_syllable(previous) and FINALS[to_indices(previous)[2]] in ("", "ㄴ")
    return at_word_start(syllable) if softens else syllable


def to_hangeul(text: str) -> str:
    """The text with each Hanja as its Korean reading, so of the same length. One with no reading stays."""
    return _RUN.sub(lambda run: _read_run(run[0], text[: run.start()]), text)


def _read_run(written: str, before: str) -> str:
    run = unicodedata.normalize("NFC", written)
    if len(run) != len(written):
        return written
    glossed = before[-len(run) - 1 : -1] if before.endswith(tuple(_OPENING)) else ""
    if len(glossed) == len(run) and all(s in _syllables(c) for s, c in zip(glossed, run, strict=True)):
        return glossed
    said = ""
    while rest := run[len(said) :][:_LONGEST_WORD]:
        if word := next((rest[:n] for n in range(len(rest), 1, -1) if rest[:n] in _words()), None):
            said += _words()[word]
        elif not _syllables(rest[0]):
            said += written[len(said)]
        elif said:
            said += inside_word(_syllables(rest[0])[0], said[-1])
        elif rest[0] == "金" and len(run) == _NAME_LENGTH:
            said = "김"  # The commonest surname; in words it is 금.
        else:
            usual = _syllables(rest[0])[0]
            continues = is_syllable(before[-1:]) or before[-1:].isdigit()
            said = inside_word(usual, before[-1]) if continues else at_word_start(usual)
    return said


def settle_hanja(
    text: str, places: Numbers, joined: Numbers, classes: Numbers, seen: Floats
) -> tuple[str, Floats]:
    """The likeliest Hanja or kana at each of `places` in a text without spaces, and its probability.

    `classes` and `seen` are the Hanja network's candidates. Entry `joined[i]` and the next are in one word.
    A doubtful one is given as U+FFFD.
    """
    prior, names = bigrams.load(bigrams.HANJA), alphabet().glyph_classes + alphabet().rare_hanja
    korean = korean_classes()[classes]
    listed = common_classes(korean)
    fit = _FREQUENCY_WEIGHT * prior.frequency[listed]
    for row, syllable in _glosses(text, places):
        fit[row] += [_READING_SWAY * (syllable in _syllables(names[c])) for c in classes[row]]
    affinities = _PAIR_WEIGHT * prior.between(listed[joined, :, None], listed[joined + 1, None])
    katakana = _is_katakana()[listed]
    affinities += _KATAKANA_SWAY * (katakana[joined, :, None] & katakana[joined + 1, None])
    fit += bigrams.support(seen * np.exp(fit), joined, affinities)
    odds = seen * np.exp(np.maximum(fit - fit.max(axis=1, keepdims=True), -_MAX_SWAY))
    chosen = np.arange(len(classes)), odds.argmax(axis=1)
    # The two forms of one Hanja do not compete.
    certainty = (odds * (korean == korean[chosen][:, None])).sum(axis=1) / odds.sum(axis=1) * seen.sum(axis=1)
    is_sure = certainty >= np.where(listed[chosen] == korean[chosen], _SURE_COMMON, _SURE_RARE)
    best = "".join(names[c] for c in np.where(is_sure, classes[chosen], UNKNOWN_CLASS).tolist())
    ends = np.delete(np.arange(1, len(best) + 1), joined).tolist()
    return "".join(_in_korean_codes(best[start:end]) for start, end in pairwise([0, *ends])), certainty


def _in_korean_codes(word: str) -> str:
    """The codes that a Korean keyboard types, unless another Hanja shows the word to be Chinese or Japanese."""
    korean = word.translate(_KOREAN_CODES)
    return korean if all(c.encode("euc_kr", "ignore") for c in "".join(_RUN.findall(korean))) else word


@cache
def korean_classes() -> Numbers:
    """For each class, the one of its Korean code."""
    names = alphabet().glyph_classes + alphabet().rare_hanja
    classes = np.arange(len(names))
    for other, korean in _KOREAN_CODES.items():
        classes[names.index(chr(other))] = names.index(chr(korean))
    return classes


@cache
def _is_katakana() -> NDArray[np.bool_]:
    return np.array(["ァ" <= character <= "ー" for character in alphabet().glyph_classes])


def common_classes(classes: Numbers) -> Numbers:
    """The classes with every rare Hanja as the unknown one."""
    return np.where(classes < len(alphabet().glyph_classes), classes, UNKNOWN_CLASS)


def _glosses(text: str, places: Numbers) -> list[tuple[int, str]]:
    """The syllable that may be each entry's reading, where the text has 계약(契約) or 契約(계약)."""
    found: list[tuple[int, str]] = []
    for rows in np.split(np.arange(len(places)), np.flatnonzero(np.diff(places) > 1) + 1):
        start, count = int(places[rows[0]]), len(rows)
        end = start + count
        if start > count and text[start - 1] in _OPENING:
            gloss = text[start - 1 - count : start - 1]
        elif end < len(text) and text[end] in _OPENING:
            gloss = text[end + 1 : end + 1 + count]
        else:
            continue
        found += [(row, s) for row, s in zip(rows.tolist(), gloss, strict=False) if is_syllable(s)]
    return found
