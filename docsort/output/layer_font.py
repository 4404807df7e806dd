"""The one font of the PDF text layer. It is embedded, as PDF/A demands, and covers any character."""

import struct
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from pikepdf import Dictionary, Name, Object, Pdf

FONT_FILE = Path(__file__).with_name("blocks.ttf")
FONT_NAME = "DocsortBlocks"
EM, ASCENT, DESCENT = 1000, 800, -200
GLYPH_WIDTHS = (500, 500, 1000)  # By glyph number: missing, half-width, full-width.

_SYMBOLIC = 4
_ENTRIES_A_BLOCK = 100  # The limit in a CMap.


def width_in_ems(text: str) -> float:
    return sum(GLYPH_WIDTHS[_glyph(character)] for character in text) / EM


def _glyph(character: str) -> int:
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


class LayerFont:
    """A font in `pdf` for the characters of `texts`, each of which gets a two-byte code."""

    def __init__(self, pdf: Pdf, texts: Iterable[str]) -> None:
        characters = sorted({" "}.union(*texts))
        self._codes = {character: f"{code:04X}" for code, character in enumerate(characters, 1)}
        self.dictionary: Object = pdf.make_indirect(
            Dictionary(
                Type=Name.Font,
                Subtype=Name.Type0,
                BaseFont=Name(f"/{FONT_NAME}"),
                Encoding=Name("/Identity-H"),
                DescendantFonts=[_glyph_font(pdf, [0, *map(_glyph, characters)])],
                ToUnicode=pdf.make_stream(self._to_unicode()),
            )
        )

    def encode(self, text: str) -> str:
        """A string for a content stream."""
        return f"<{''.join(self._codes[character] for character in text)}>"

    def _to_unicode(self) -> bytes:
        entries = [f"<{code}> <{text.encode('utf-16-be').hex()}>" for text, code in self._codes.items()]
        return unicode_map("bfchar", entries, 2)


def unicode_map(kind: str, entries: Sequence[str], code_bytes: int) -> bytes:
    """The map by which a viewer gets a font's text (ISO 32000-1, 9.10.3). `kind` is bfchar or bfrange."""
    blocks = (entries[at : at + _ENTRIES_A_BLOCK] for at in range(0, len(entries), _ENTRIES_A_BLOCK))
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        f"1 begincodespacerange <{'00' * code_bytes}> <{'FF' * code_bytes}> endcodespacerange",
        *("\n".join([f"{len(block)} begin{kind}", *block, f"end{kind}"]) for block in blocks),
        "endcmap CMapName currentdict /CMap defineresource pop end end",
    ]
    return "\n".join(lines).encode()


def _glyph_font(pdf: Pdf, glyphs: list[int]) -> Object:
    """`glyphs` holds the glyph of each code."""
    program = FONT_FILE.read_bytes()
    descriptor = Dictionary(
        Type=Name.FontDescriptor,
        FontName=Name(f"/{FONT_NAME}"),
        Flags=_SYMBOLIC,
        FontBBox=[0, DESCENT, EM, ASCENT],
        ItalicAngle=0,
        Ascent=ASCENT,
        Descent=DESCENT,
        CapHeight=ASCENT,
        StemV=80,
        FontFile2=pdf.make_stream(program, Length1=len(program)),
    )
    font = Dictionary(
        Type=Name.Font,
        Subtype=Name.CIDFontType2,
        BaseFont=Name(f"/{FONT_NAME}"),
        CIDSystemInfo=Dictionary(Registry="Adobe", Ordering="Identity", Supplement=0),
        FontDescriptor=pdf.make_indirect(descriptor),
        W=[0, [GLYPH_WIDTHS[glyph] for glyph in glyphs]],
        CIDToGIDMap=pdf.make_stream(struct.pack(f">{len(glyphs)}H", *glyphs)),
    )
    return pdf.make_indirect(font)
