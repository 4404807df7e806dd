"""Notice text that cannot be drawn, because its font is neither in the PDF nor on this machine.

pdfium draws nothing for such letters, and says nothing. Callers hold `PDFIUM_LOCK`.
"""

import ctypes
import re
from collections.abc import Sequence
from contextlib import closing
from functools import cache
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from docsort.types import DocsortError

# A page may lose this share of its characters, such as a stamp or a name, and still be answered.
NEGLIGIBLE_SHARE = 0.05
CHARACTERS_OF_A_SCAN = 1000  # What a scanned image is taken to hold.

_NOT_LATIN = re.compile(r"[^\W\d\x00-\u036f]")  # pdfium carries its own fonts for Latin letters.
_FIRST_CJK = "\u2e80"


def check_fonts(page: pdfium.PdfPage, texts: Sequence[Any], *, has_scan: bool) -> None:
    """`texts` are the page's visible text objects."""
    fonts = {address(font): font for font in map(raw.FPDFTextObj_GetFont, texts)}
    absent = {key: font for key, font in fonts.items() if not raw.FPDFFont_GetIsEmbedded(font)}
    if not absent:
        return
    absent_font_of = {}
    for text in texts:
        if (font := address(raw.FPDFTextObj_GetFont(text))) in absent:
            absent_font_of[address(text)] = font
            _give_width(text)

    @cache
    def can_draw(font: int, letter: str) -> bool:
        return bool(raw.FPDFFont_GetGlyphPath(absent[font], ord(letter), 1))

    lost: list[tuple[int, str]] = []
    with closing(page.get_textpage()) as characters:
        count = characters.count_chars() + has_scan * CHARACTERS_OF_A_SCAN
        if not _NOT_LATIN.search(characters.get_text_range()):
            return
        for index in range(characters.count_chars()):
            letter = chr(raw.FPDFText_GetUnicode(characters, index) % 0x110000)
            if _NOT_LATIN.match(letter):
                font = absent_font_of.get(address(raw.FPDFText_GetTextObject(characters, index)), 0)
                if font and not can_draw(font, letter):
                    lost.append((font, letter))
    if len(lost) > NEGLIGIBLE_SHARE * count:
        font, letter = lost[len(lost) // 2]
        remedy = "the package fonts-noto-cjk" if letter >= _FIRST_CJK else "that font"
        raise DocsortError(
            f"its font {font_name(absent[font])} is not embedded, and no font on this machine can stand in for it; "
            f"install {remedy}, or save the PDF with its fonts embedded"
        )


def _give_width(text: Any) -> None:
    """pdfium leaves text without width out of a page's characters. An outline gives it one, and draws nothing."""
    left, bottom, right, top = (ctypes.c_float() for _ in range(4))
    raw.FPDFPageObj_GetBounds(text, left, bottom, right, top)
    if left.value == right.value:
        raw.FPDFTextObj_SetTextRenderMode(text, raw.FPDF_TEXTRENDERMODE_STROKE)
        raw.FPDFPageObj_SetStrokeWidth(text, 1)
        raw.FPDFPageObj_Transform(text, 1, 0, 0, 1, 0, 0)  # Has the bounds computed again.


def address(handle: Any) -> int:
    return ctypes.cast(handle, ctypes.c_void_p).value or 0


def font_name(font: Any) -> str:
    name = ctypes.create_string_buffer(raw.FPDFFont_GetBaseFontName(font, None, 0))
    raw.FPDFFont_GetBaseFontName(font, name, len(name))
    return name.value.decode(errors="replace")
