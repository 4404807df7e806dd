"""Draws the font of the PDF text layer, docsort/output/blocks.ttf: `python -m datasets.block_font`.

The text is invisible, so two glyphs serve every character: a half-width block and a full-width one. They have
outlines because some viewers take the highlight of a selection from the outline.
"""

from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from docsort.output.layer_font import ASCENT, DESCENT, EM, FONT_FILE, FONT_NAME, GLYPH_WIDTHS

_CREATED = 3_786_825_600  # A fixed date, in seconds since 1904, so that the file is reproducible.


def _block(width: int) -> object:
    pen = TTGlyphPen(None)
    pen.moveTo((0, DESCENT))
    for corner in ((0, ASCENT), (width, ASCENT), (width, DESCENT)):
        pen.lineTo(corner)
    pen.closePath()
    return pen.glyph()


def main() -> None:
    widths = dict(zip((".notdef", "half", "full"), GLYPH_WIDTHS, strict=True))
    builder = FontBuilder(EM, isTTF=True)
    builder.updateHead(created=_CREATED, modified=_CREATED)
    builder.font.recalcTimestamp = False
    builder.setupGlyphOrder(list(widths))
    builder.setupCharacterMap({0x20: "half", 0x3000: "full"})
    builder.setupGlyf({name: _block(width) for name, width in widths.items()})
    builder.setupHorizontalMetrics({name: (width, 0) for name, width in widths.items()})
    builder.setupHorizontalHeader(ascent=ASCENT, descent=DESCENT)
    builder.setupNameTable({"familyName": FONT_NAME, "styleName": "Regular", "psName": FONT_NAME}, mac=False)
    builder.setupOS2(fsType=0, usWinAscent=ASCENT, usWinDescent=-DESCENT)
    builder.setupPost(keepGlyphNames=False)
    builder.save(str(FONT_FILE))


if __name__ == "__main__":
    main()
