"""Sheets with tables and paragraphs, drawn at 28 pixels to the em, and what docsort makes of them."""

from PIL import Image, ImageDraw, ImageFont

import docsort
from tests.drawing import NOTO_INDEX, font_for

EM = 28
PITCH = 46


class Sheet:
    """Each call draws below the last."""

    def __init__(self, language="ko", size=(1200, 1500)):
        self.image, self.language, self.y = Image.new("L", size, 255), language, 200
        self.draw = ImageDraw.Draw(self.image)

    def font(self, size=EM, bold=False):
        font = font_for(self.language, size)
        if not bold:
            return font
        path = font.path.replace("-Regular", "").replace(".tt", "-Bold.tt")
        return ImageFont.truetype(path, size, NOTO_INDEX.get(self.language, 0))

    def put(self, x, y, text, anchor="lm", fill=0, **style):
        self.draw.text((x, y), text, font=self.font(**style), fill=fill, anchor=anchor)

    def lines(self, *rows, x=100, after=20, **style):
        for row in rows:
            self.put(x, self.y, row, **style)
            self.y += PITCH
        self.y += after
        return self

    def table(self, rows, style="ruled", widths=(260, 220, 220, 220), pitch=60):
        """None in a row is a place that the cell above covers. A cell may have several lines."""
        edges = [100 + sum(widths[:count]) for count in range(len(rows[0]) + 1)]
        top = self.y
        for number, row in enumerate(rows):
            height = pitch + 38 * max((cell or "").count("\n") for cell in row)
            is_dark = style == "shaded" and number == 0
            if style == "shaded" and number % 2 == 0:
                self.draw.rectangle((edges[0], self.y, edges[-1], self.y + height), 70 if is_dark else 228)
            for left, right, cell in zip(edges, edges[1:], row, strict=False):
                if cell is not None and (style in ("ruled", "pale") or (style == "across" and number < 2)):
                    self.draw.line((left, self.y, right, self.y), 215 if style == "pale" else 0, 2)
                for dot in range(left, right, 6) if style == "dotted" else ():
                    self.draw.rectangle((dot, self.y, dot + 1, self.y + 1), 0)
                for place, line in enumerate((cell or "").split("\n")):
                    self.put(left + 24, self.y + pitch / 2 + 38 * place, line, fill=255 * is_dark)
            self.y += height
        if style in ("ruled", "pale", "across", "dotted"):
            self.draw.line((edges[0], self.y, edges[-1], self.y), 215 if style == "pale" else 0, 2)
        for edge in edges if style in ("ruled", "pale") else ():
            self.draw.line((edge, top, edge, self.y), 215 if style == "pale" else 0, 2)
        self.y += 80
        return self


def read(image):
    (result,) = docsort.read(image)
    return result


def tables(result):
    return [block.to_dataframe().to_numpy().tolist() for block in result.blocks if block.type == "table"]


def outline(result):
    return [(block.type, block.text) for block in result.blocks]
