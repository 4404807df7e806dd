"""What the letter network says of each frame, a narrow slice of a line, and how text is spelt for it."""

import re
import unicodedata
from functools import cache

from docsort.language.catalogue import RIGHT_TO_LEFT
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
    Script.HEBREW: "אבגדהוזחטיךכלםמןנסעףפץצקרשת",
    Script.DEVANAGARI: "अआइईउऊऋएऐऑओऔकखगघङचछजझञटठडढणतथदधनपफबभमयरलळवशषसहऽँंः़ािीुूृॅेैॉोौ्",
    Script.BENGALI: "অআইঈউঊঋএঐওঔকখগঘঙচছজঝঞটঠডঢণতথদধনপফবভমযরলশষসহৎৰৱঁংঃ়ািীুূৃেৈ্ৗ",
    # A syllable is spelt as the first of its row, and then the number of its vowel.
    Script.ETHIOPIC: "ሀለሐመሠረሰሸቀቈቐቘበቨተቸኀኈነኘአከኰኸዀወዐዘዠየደጀገጐጠጨጰጸፀፈፐ₁₂₃₄₅₆₇",
}
# The network's symbols, in the order of its outputs. The first is the blank of CTC. A space stands for
# punctuation too, and 0 for any digit.
SYMBOLS = "_ 0'" + "".join(ALPHABETS.values())

_PARTS = str.maketrans({"ো": "\u09c7\u09be", "ৌ": "\u09c7\u09d7", "װ": "וו", "ױ": "וי", "ײ": "יי"}) | {
    ord(row) + vowel: row + number
    for row in ALPHABETS[Script.ETHIOPIC][:-7]
    for vowel, number in enumerate(ALPHABETS[Script.ETHIOPIC][-7:], 1)
}
# These vowel signs of Devanagari and Bengali are drawn before their consonants.
_CONSONANT = "[क-हক-হৰৱ][\u093c\u09bc]?"
_CLUSTER, _EARLY_SIGN = f"((?:{_CONSONANT}[\u094d\u09cd])*{_CONSONANT})", "([\u093f\u09bf\u09c7\u09c8])"
_LOOKALIKES = str.maketrans("ſșțǝ’ʼ‘ʻςہەۀۂٱۓ", "sşţə''''σههههاے")
# Persian's yeh and kaf look like Arabic's, except at the end of a word.
_JOINED = re.compile(r"[یک](?=[^\W\d])")


def spell(text: str) -> str:
    """Text as the network should read it: in `SYMBOLS`, with letters that look alike spelt alike."""
    text = _JOINED.sub(lambda letter: "ي" if letter[0] == "ی" else "ك", unicodedata.normalize("NFC", text))
    text = re.sub(_CLUSTER + _EARLY_SIGN, r"\2\1", text.translate(_PARTS))
    return " ".join("".join(map(_symbol, text)).split())


def as_written(text: str, script: Script) -> str:
    """What the network read from left to right, in the order and the characters that people type."""
    for whole, parts in _PARTS.items() if script is Script.ETHIOPIC else ():
        text = text.replace(parts, chr(whole))
    text = re.sub(_EARLY_SIGN + _CLUSTER, r"\2\1", text[::-1] if script in RIGHT_TO_LEFT else text)
    return unicodedata.normalize("NFC", text).strip()


@cache
def _symbol(character: str) -> str:
    letter = character.lower()[0].translate(_LOOKALIKES).replace("ی", "ى")
    for spelling in (letter, unicodedata.normalize("NFD", letter)[0]):
        if spelling in SYMBOLS[1:]:
            return spelling
    if character.isdigit():
        return "0"
    return "" if unicodedata.category(character)[0] in "LM" else " "
