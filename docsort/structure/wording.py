"""What a line's own words say of its part in the document."""

import re

BULLETS = "•·∙ㆍ・◦○●◎□■▪▫▘◆◇◈▶►▷▸➢➤✓✔☞❍❏"
_DASHES = "-–—−*※→⇒"
_SQUARE = "가-힣一-鿿ぁ-ヿ"
_ORDINAL = (
    r"(?:\d{1,2}|[가나다라마바사아자차카타파하]|[a-zA-Zа-яα-ωא-תا-ي]|[ivx]{2,4}|[IVX]{2,4}|[Ⅰ-ⅿ]"
    r"|[一二三四五六七八九十]{1,3})"
)
_NUMBERING = (
    rf"[①-⑳㉠-㉻⑴-⒇ⓐ-ⓩ❶-❿]|[(（\[]{_ORDINAL}[)）\]](?![의은는이을를와과에])"
    rf"|주?\s?{_ORDINAL}[)）]|{_ORDINAL}[.．、](?!\d)"
)
_SECTION = (
    r"(?:\d{1,2}|[Ⅰ-Ⅻ]|[IVX]{1,4}|[A-Z](?=\.\d))(?:[.-]\s?\d{1,2}){1,3}\.?(?=\s|[^\W\d])"
    r"(?!\s?[%배개명원점년월일초])|[Ⅰ-Ⅻ]\s|[IVX]{1,4}\.|"
    r"[제第]\s?[\d一二三四五六七八九十百]+\s?[편장절관조編章節节條条](?:의\s?\d+)?(?=[\s(（\[【]|$)|"
    r"(?i:chapter|section|part|article|kapitel|chapitre|cap[ií]tulo|глава|статья|§)\s?[\dIVX]+\b"
)
_MARKER = re.compile(rf"[{BULLETS}]|[{_DASHES}]+(?![\d.,]+\b(?!:))|[oㅇ](?=\s)|{_NUMBERING}")
_SECTION_NUMBER = re.compile(rf"[{BULLETS}]?\s?(?:{_SECTION})")
_NUMBERED = re.compile(rf"[{BULLETS}]?\s?(?:{_NUMBERING})")
_FIGURE = re.compile(r"[-–−+△▲▼(₩$€£¥]{0,2}\s?\d[\d.,:/ ]*(?:%p?|[xX배원명개]|bp)?\)?|[-–—−]|N/?A")
_CAPTION = re.compile(
    r"[\[<(〈【]?\s?(?:도?표|그림|사진|차트|[图圖図表]|(?i:table|tab\.|figure|fig\.?|tabelle|tableau|tabla|abb\.|abbildung|figura|таблица|рис\.|рисунок))"
    r"\s?[\dⅠ-ⅫIVX]+(?:[.-]\d+)*(?![\d.-]*[\])>〉】]?\s?[은는이가을를와과의에](?:\s|서))"
)
_NOTE = re.compile(r"(?:자료|출처|주|資料|资料来源|出所|出典|(?i:sources?|notes?|quelle))\s?\d?\s?[:：]")
_UNIT = re.compile(r"[(\[]\s?(?:단위|単位|单位|單位|(?i:units?))\s?[:：]")
_PAGE_NUMBER = re.compile(
    r"(?i:page|p\.|seite|стр\.)?[-–—\s(\[|]*(?:\d{1,4}|[ivx]{1,5})(?:\s?(?:/|of)\s?\d{1,4})?[-–—\s)\]|]*(?:쪽|페이지|页|頁)?"
)
_SENTENCE_END = re.compile(r"(?:[.!?。！？؟।։።]|[니한된했였있없이는]다|[어아해세에예]요)[\"'”’»«」』)\]]*$")
_FIELD = re.compile(r"[\w ]{1,14}[:：](?!\d\d|//)")
_LONE_LETTER = re.compile(rf"(?:[{_SQUARE}] )*[{_SQUARE}]")
_LONE_FIRST = re.compile(rf"[{_SQUARE}](?:[ :]|$)")


def marker(text: str) -> str:
    """The bullet or number with which a list's item starts, if any."""
    found = _MARKER.match(text)
    return found[0] if found else ""


def is_marker(text: str) -> bool:
    return (bool(text) and marker(text + " ") == text) or bool(
        _SECTION_NUMBER.fullmatch(text + " ") or (text.endswith(".") and section_number(text + " ") == text)
    )


def section_number(text: str) -> str:
    """A number that only headings and articles have, such as `2.1` or `제3장`, if the text starts with one."""
    found = _SECTION_NUMBER.match(text)
    return found[0].strip() if found else ""


def is_numbered(text: str) -> bool:
    return bool(_NUMBERED.match(text) or section_number(text))


def is_figure(text: str) -> bool:
    """Whether it is a number, or what stands for a missing one."""
    return bool(_FIGURE.fullmatch(text))


def is_wordy(text: str) -> bool:
    """Whether it is mostly letters, and more than one."""
    return sum(map(str.isalpha, text)) > max(0.4 * len(text), 1)


def is_field(text: str) -> bool:
    """Whether it starts with a short label and a colon, as the lines of a form do."""
    return bool(_FIELD.match(text))


def is_caption(text: str) -> bool:
    """Whether it is the title of a table or picture, or the note of its source."""
    return bool(_CAPTION.match(text) or _NOTE.match(text))


def is_unit_note(text: str) -> bool:
    return bool(_UNIT.match(text))


def is_page_number(text: str) -> bool:
    return bool(_PAGE_NUMBER.fullmatch(text))


def ends_sentence(text: str) -> bool:
    return bool(_SENTENCE_END.search(text))


def are_one_label(first: str, second: str) -> bool:
    """Whether they are a label's spaced letters, or a label and its colon."""
    return bool(_LONE_LETTER.fullmatch(first) and _LONE_FIRST.match(second)) or second.startswith((":", "："))
