"""Composition and decomposition of syllables (Unicode, section 3.12), in compatibility jamo."""

INITIALS = tuple("ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ")
MEDIALS = tuple("ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ")
FINALS = ("", *"ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ")
LONE_JAMO = tuple(map(chr, range(ord("ㄱ"), ord("ㅣ") + 1)))

FIRST_SYLLABLE = ord("가")
SYLLABLE_COUNT = len(INITIALS) * len(MEDIALS) * len(FINALS)


def is_syllable(text: str) -> bool:
    return len(text) == 1 and 0 <= ord(text) - FIRST_SYLLABLE < SYLLABLE_COUNT


def from_indices(initial: int, medial: int, final: int = 0) -> str:
    return chr(FIRST_SYLLABLE + (initial * len(MEDIALS) + medial) * len(FINALS) + final)


def to_indices(syllable: str) -> tuple[int, int, int]:
    """The syllable's places in INITIALS, MEDIALS and FINALS."""
    if not is_syllable(syllable):
        raise ValueError(f"{syllable!r} is not a Hangeul syllable")
    rest, final = divmod(ord(syllable) - FIRST_SYLLABLE, len(FINALS))
    initial, medial = divmod(rest, len(MEDIALS))
    return initial, medial, final


def compose(initial: str, medial: str, final: str = "") -> str:
    return from_indices(INITIALS.index(initial), MEDIALS.index(medial), FINALS.index(final))


def split(text: str) -> tuple[str, ...]:
    """A syllable's two or three jamo; anything else stands alone."""
    if not is_syllable(text):
        return (text,)
    initial, medial, final = to_indices(text)
    return tuple(jamo for jamo in (INITIALS[initial], MEDIALS[medial], FINALS[final]) if jamo)
