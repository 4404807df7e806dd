"""What the line reader can write. A character's kind is its place in KINDS."""

import string
from collections import Counter
from functools import cache

from datasets.line import corpus
from recognizer.hangeul.jamo import LONE_JAMO, is_syllable

SYLLABLE, UNKNOWN, HAN = "가", "\ufffd", "漢"
"""The three kinds that stand for many characters. HAN covers kana too: the Hanja network names both."""
BULLETS = "※○●◎□■△▲▽▼▷▶◇◆☆★•☞→⇒✓▪◦☑◉◈▣◁◀♣♥♡♪"
CIRCLED = "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳㉠㉡㉢㉣㉤㉥㉦㉮㉯㉰㉱㉲ⓐⓑⓒⓓⓔ❶❷❸❹❺❻"
SIGNS = "·…‘’“”「」『』《》〈〉【】〔〕㈜℃°±×÷≤≥≠∞←↑↓↔₩€£§©®™☎㎡㎞㎏㎝㎜㎖²³ⅡⅢⅣαβγμπΩ—。、¥㎎㎥ℓ∴√≒δθλσ㊞"
ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýßāăąćčđēěęğīłńňōőœřśşšūůźżžơưÀÁÄÅÇÈÉÍÑÓÖØÚÜČĐŁŌŠŽ"
KINDS = (
    SYLLABLE + UNKNOWN + HAN + string.ascii_letters + string.digits + string.punctuation
    + BULLETS + CIRCLED + SIGNS + ACCENTED + "".join(LONE_JAMO)
)  # fmt: skip
SINGLE_KINDS = KINDS[3:]
KANA = "".join(map(chr, [*range(0x3041, 0x3094), *range(0x30A1, 0x30F7)])) + "ー々"
EXTENSION_A, EXTENSION_B = range(0x3400, 0x4DB6), range(0x20000, 0x2A6D7)
"""Blocks of Unicode with very rare Hanja, which the reader leaves unread."""

# Other shapes that are read as a character of the alphabet.
VARIANTS = {
    "-": "–－−", "—": "―", "~": "∼～", "·": "ㆍ・∙", "(": "（", ")": "）", ":": "：", "%": "％", "○": "◯❍",
    "□": "❏❑☐", "「": "｢", "」": "｣", "…": "⋯", "<": "＜", ">": "＞", ",": "，", "→": "➜➔", "⇒": "⇨", "▶": "▸►",
    "✓": "✔", "☎": "☏", "₩": "￦", "❶": "➊", "❷": "➋", "❸": "➌", "❹": "➍", "❺": "➎", "*": "＊∗",
    "+": "＋", "=": "＝",
}  # fmt: skip

_PLACES = {character: place for place, character in enumerate(KINDS)}
_MIN_WORDS = 4  # A Hanja outside the standards is read if libhangul lists it in this many words.
_FOREIGN_FORMS = {"zh": 900, "ja": 1200}  # The commonest characters of each, for the titles of cited works.


def is_han(character: str) -> bool:
    return "㐀" <= character <= "鿿" or character >= "\U00020000"


def kind_of(character: str) -> int:
    if is_syllable(character):
        return _PLACES[SYLLABLE]
    if is_han(character) or character in KANA:
        return _PLACES[HAN]
    return _PLACES.get(character, _PLACES[UNKNOWN])


def _encoded(encoding: str, first: int, last: int) -> set[str]:
    decoded = (code.to_bytes(2).decode(encoding, "ignore") for code in range(first, last + 1))
    return {character for character in decoded if len(character) == 1 and is_han(character)}


@cache
def standard_hanja() -> str:
    """KS X 1001. Of its 4,888 codes, 268 repeat a character for a second reading."""
    return "".join(sorted(_encoded("euc_kr", 0xCAA1, 0xFDFE)))


@cache
def glyph_classes() -> str:
    """What the Hanja network names: an unknown Hanja, each kana and each Hanja.

    The second entry is never named: in the prior of Hanja it stands for the end of a word.
    """
    in_words = Counter("".join(corpus.hanja()))
    known = {*standard_hanja(), *_encoded("big5", 0xA440, 0xC67E)}
    known |= {character for character, count in in_words.items() if count >= _MIN_WORDS}
    for language, count in _FOREIGN_FORMS.items():
        known.update(
            [c for c, _ in corpus.character_frequencies(language).most_common() if is_han(c)][:count]
        )
    return UNKNOWN + SYLLABLE + KANA + "".join(sorted(known))


@cache
def rare_hanja() -> str:
    """The rest of Unicode's main block of Hanja. The reader gives one only when it is very sure."""
    common = set(glyph_classes())
    return "".join(c for c in map(chr, range(0x4E00, 0x9FA6)) if c not in common)


@cache
def rival_hanja() -> str:
    """What must not be taken for a common Hanja: the rare ones, and Extension A, which is given as unknown."""
    return rare_hanja() + "".join(map(chr, EXTENSION_A))
