"""What the line reader can write. A character's kind is its place in KINDS."""

import string

from recognizer.hangeul.jamo import LONE_JAMO, is_syllable

SYLLABLE, UNKNOWN = "가", "\ufffd"
SMALL = "\x0e"
"""In a text to be set, switches to small or raised type and back."""
BULLETS = "※○●◎□■△▲▽▼▷▶◇◆☆★•☞→⇒✓▪◦"
CIRCLED = "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮㉠㉡㉢㉣㉤㉮㉯㉰㉱ⓐⓑⓒⓓⓔ"
SIGNS = "·…‘’“”「」『』《》〈〉【】〔〕㈜℃°±×÷≤≥≠∞←↑↓↔₩€£§©®™☎㎡㎞㎏㎝㎜㎖²³ⅡⅢⅣαβγμπΩ"
KINDS = (
    SYLLABLE + UNKNOWN + string.ascii_letters + string.digits + string.punctuation
    + BULLETS + CIRCLED + SIGNS + "".join(LONE_JAMO)
)  # fmt: skip

# Other shapes that are read as a character of the alphabet.
VARIANTS = {
    "-": "–－−—", "~": "∼～", "·": "ㆍ・∙", "(": "（", ")": "）", ":": "：", "%": "％", "○": "◯❍", "□": "❏❑",
    "「": "｢", "」": "｣", "…": "⋯", "①": "❶", "②": "❷", "③": "❸", "④": "❹", "<": "＜", ">": "＞",
}  # fmt: skip

_PLACES = {character: place for place, character in enumerate(KINDS)}


def kind_of(character: str) -> int:
    return _PLACES[SYLLABLE] if is_syllable(character) else _PLACES.get(character, _PLACES[UNKNOWN])
