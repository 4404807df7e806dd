"""What the European reader can write. A character's kind is its place in KINDS."""

import string
import unicodedata

from recognizer.line.european.alphabets import alphabet_of, shape_of

NOTHING, UNKNOWN = "\0", "\ufffd"


def _with_capitals(small: str) -> str:
    capitals = (letter.upper() for letter in small if len(letter.upper()) == 1)
    return "".join(dict.fromkeys([*small, *capitals]))


def _composed(codes: range) -> str:
    letters = (chr(code) for code in codes if unicodedata.category(chr(code)) in ("Ll", "Lu"))
    return "".join(letter for letter in letters if unicodedata.is_normalized("NFC", letter))


LETTERS = {
    "Latn": _with_capitals(
        string.ascii_lowercase + "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßāăąćĉċčďđēėęěĝğġģĥħĩīįıĵķĺļľłńņňŋōőœŕřśŝşšţťũūŭůűų"
        "ŵŷźżžơưșțəẁẃẅ" + _composed(range(0x1EA0, 0x1EFA)).lower()
    )
    + "İµ",
    "Cyrl": _with_capitals("абвгдежзийклмнопрстуфхцчшщъыьэюяѐёђѓєѕіїјљњћќѝўџґғқңүұҳҷһәөӣӯѣѳѵ"),
    "Grek": _with_capitals("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ")
    + _composed(range(0x1F00, 0x1F7E))
    + "ᾳᾴᾶᾷῃῄῆῇῖῥῦῳῴῶῷᾔᾖᾗᾠᾧῬ",
}  # fmt: skip
BULLETS = "•▪■□○◦►→✓☑"
SIGNS = "«»„“”‘’‚‹›–—·§¶°€£¥₽₴₺©®™±×÷≤≥≈№¿¡ªº²³½¼¾†‡‰"
KINDS = NOTHING + UNKNOWN + string.digits + string.punctuation + BULLETS + SIGNS + "".join(LETTERS.values())

# Other shapes that are read as a character of the alphabet.
VARIANTS = {"-": "‐−", "—": "―", "•": "●∙", "►": "▶➢▸", "✓": "✔", "□": "☐❑", "☑": "☒", "*": "∗", "→": "➔"}

_PLACES = {character: place for place, character in enumerate(KINDS)}


def kind_of(character: str) -> int:
    return _PLACES.get(character, _PLACES[UNKNOWN])


def parts_of(character: str) -> list[str]:
    """What a letter has in common with others: its bare shape, each accent, its alphabet and its case."""
    if (alphabet := alphabet_of(character)) is None:
        return []
    bare, *accents = list(unicodedata.normalize("NFD", character))
    return [shape_of(bare), *(accents or ["no accent"]), alphabet, unicodedata.category(character)]
