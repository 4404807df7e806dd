"""What the letter network says of each frame, a narrow slice of a line: a letter, and a kind of writing."""

import re
import unicodedata
from functools import cache

from docsort.types import Script

STRIP_HEIGHT = 32
TEXT_HEIGHT = 23  # In pixels. The margins hold the accents of capitals, and the dots of Arabic.
FRAME_WIDTH = 4
ARABIC_STRETCH = 1.4  # Arabic letters crowd, so their strips are widened to give each its own frames.

# The letters that are read, all in lower case.
ALPHABETS = {
    Script.LATIN: "abcdefghijklmnopqrstuvwxyzßàáâãäåæçèéêëìíîïðñòóôõöøùúûüýþāăąćĉčċďđēėęěĝğġģĥħĩīįıĵķĺļľłńņňŋ"
    "őœŕřśŝşšťţũūŭůűųŵŷźżžơưəɛɔạảấầẩẫậắằẳẵặẹẻẽếềểễệỉịọỏốồổỗộớờởỡợụủứừửữựỳỷỹ",
    Script.CYRILLIC: "абвгдежзийклмнопрстуфхцчшщъыьэюяёђѓєѕіїјљњћќўџѣґғҗқҡңҫүұҳҷһҙӑӗәӣөӯӕ",
    Script.GREEK: "αβγδεζηθικλμνξοπρστυφχψω",
    Script.ARABIC: "ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيٹپچڈڑژکگںھۃےټځڅډړږښګڼۍېڕڵۆێڭۇۈۋٻڀٺٽڄڌڏڪڳ",
}
# The network's symbols, in the order of its outputs. The first is the blank of CTC. A space stands for
# punctuation too, and 0 for any digit.
SYMBOLS = "_ 0'" + "".join(ALPHABETS.values())

# The kinds of writing, in the order of the network's outputs, as ISO 15924 codes.
NOT_LETTERS = "Zyyy"  # Paper, digits, punctuation, formulas and pictures.
BLACKLETTER = "Latf"
NASTALIQ = "Aran"
EAST_ASIAN = "Hani"  # Kana and Hangeul too.
WRITINGS = (
    NOT_LETTERS, "Latn", BLACKLETTER, "Cyrl", "Grek", "Arab", NASTALIQ, "Hebr", "Deva", "Thai", "Beng", "Taml",
    "Telu", "Knda", "Mlym", "Gujr", "Guru", "Orya", "Sinh", "Khmr", "Laoo", "Mymr", "Tibt", "Ethi", "Geor",
    "Armn", EAST_ASIAN, "Zzzz",
)  # fmt: skip

_LOOKALIKES = str.maketrans("ſșțǝ’ʼ‘ʻςہەۀۂٱۓ", "sşţə''''σههههاے")
# Persian's yeh and kaf look like Arabic's, except at the end of a word.
_JOINED = re.compile(r"[یک](?=[^\W\d])")


def spell(text: str) -> str:
    """Text as the network should read it: in `SYMBOLS`, with letters that look alike spelt alike."""
    text = _JOINED.sub(lambda letter: "ي" if letter[0] == "ی" else "ك", unicodedata.normalize("NFC", text))
    return " ".join("".join(map(_symbol, text)).split())


@cache
def _symbol(character: str) -> str:
    letter = character.lower()[0].translate(_LOOKALIKES).replace("ی", "ى")
    for spelling in (letter, unicodedata.normalize("NFD", letter)[0]):
        if spelling in SYMBOLS[1:]:
            return spelling
    if character.isdigit():
        return "0"
    return "" if unicodedata.category(character)[0] in "LM" else " "
