"""Turns what Tesseract prints for a stack of lines into words.

Its table alone will not do, since that cuts Korean, Chinese, Japanese and Thai into pieces that are not words.
For Korean the plain text tells where the spaces are, and in scripts without spaces only a wide gap parts words.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from recognizer.types import Character

_WORD_ROW = re.compile(r"5\t(\d+)(?:\t\d+){4}\t(\d+)\t\d+\t(\d+)\t\d+\t([-\d.]+)\t(.*)")
_OTHER_ROW = re.compile(r"(level|[1-4])\t")
_INVISIBLE = re.compile(r"[\s\x00-\x1f\u200e\u200f]")  # With the marks of direction that it adds.
_HANGEUL = re.compile("[가-힣]")
# The narrowest gap, in text heights, that parts two words of a script without spaces.
_UNSPACED = (
    (re.compile("[\u3000-\u30ff\u3400-\u9fff\uf900-\ufaff\uff00-\uff9f\U00020000-\U0003ffff]"), 1.2),
    (re.compile("[\u0e00-\u109f\u1780-\u17ff]"), 0.4),  # Thai, Lao, Tibetan, Myanmar and Khmer.
)


def parse_words(printed: str, offsets: Sequence[int], text_height: int) -> list[list[Character]]:
    """`printed` has the rows of the table and the lines of the plain text, mixed.

    `offsets` has the column of each strip at which the picture that Tesseract saw begins.
    """
    strips: list[list[Character]] = [[] for _ in offsets]
    plain = []
    for row in printed.replace("\f", "").splitlines():
        if found := _WORD_ROW.fullmatch(row):
            number, left, width, confidence, text = found.groups()
            if text := _INVISIBLE.sub("", text):
                start = offsets[int(number) - 1] + int(left)
                word = Character(text, start, start + int(width), max(float(confidence), 0) / 100)
                strips[int(number) - 1].append(word)
        elif not _OTHER_ROW.match(row):
            plain.append(row)
    spaced = {_INVISIBLE.sub("", row): row for row in plain}
    return [
        _with_spaces(words, spaced.get("".join(word.text for word in words)), text_height) for words in strips
    ]


def _with_spaces(words: list[Character], plain: str | None, text_height: int) -> list[Character]:
    is_korean = plain is not None and _HANGEUL.search(plain)
    line, rest = words[:1], (plain or "").lstrip()
    for before, word in pairwise(words):
        rest = rest.lstrip().removeprefix(before.text)
        if rest.startswith(" ") if is_korean else not _runs_on(before, word, text_height):
            line.append(Character(" ", before.right, before.right, 1.0))
        line.append(word)
    return line


def _runs_on(first: Character, second: Character, text_height: int) -> bool:
    joint, gap = first.text[-1] + second.text[0], second.left - first.right
    return any(script.search(joint) and gap < parting * text_height for script, parting in _UNSPACED)
