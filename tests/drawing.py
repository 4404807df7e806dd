"""Pages drawn on the fly, from Debian's fonts-noto-cjk and fonts-dejavu-core and the project's own prose.

Languages: ko, ja, zh-Hans, zh-Hant, en, de, fr, ru, el. Images are Pillow "L" images, black on white.
"""

import json
from functools import cache
from itertools import cycle, islice
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

SENTENCES = json.loads((Path(__file__).parents[1] / "datasets/sample_prose.json").read_text(encoding="utf8"))
LABELS = {"ko": "korean", "ja": "japanese", "zh-Hans": "chinese", "zh-Hant": "chinese"} | dict.fromkeys(
    ("en", "de", "fr", "ru", "el"), "european"
)
NOTO_INDEX = {"ja": 0, "ko": 1, "zh-Hans": 2, "zh-Hant": 3}
UNSPACED = ("ja", "zh-Hans", "zh-Hant")
LEADING = 1.7


@cache
def font_for(language, size=32, serif=False):
    style = "Serif" if serif else "Sans"
    if language in NOTO_INDEX:
        path = f"/usr/share/fonts/opentype/noto/Noto{style}CJK-Regular.ttc"
    else:
        path = f"/usr/share/fonts/truetype/dejavu/DejaVu{style}.ttf"
    return ImageFont.truetype(path, size, NOTO_INDEX.get(language, 0), layout_engine=ImageFont.Layout.BASIC)


def page_text(language, lines=12, columns=26, seed=0):
    """The lines that `draw_page` draws for the same arguments; `columns` is their length in ems."""
    sentences = SENTENCES[language]
    space = "" if language in UNSPACED else " "
    prose = islice(cycle(sentences), seed % len(sentences), None)
    words = (word for sentence in prose for word in (sentence.split() if space else sentence))
    font, rows = font_for(language), [next(words)]
    while len(rows) <= lines:
        word = next(words)
        if font.getlength(rows[-1] + space + word) <= columns * font.size:
            rows[-1] += space + word
        else:
            rows.append(word)
    return rows[:lines]


def draw_line(text, language="ko", size=32, serif=False):
    """One line of text with a margin of half an em."""
    font = font_for(language, size, serif)
    image = Image.new("L", (round(font.getlength(text)) + size, 2 * size), 255)
    ImageDraw.Draw(image).text((size // 2, size), text, font=font, fill=0, anchor="lm")
    return image


def draw_page(
    language, *, lines=12, columns=26, size=32, serif=False, vertical=False, skew=0, turn=0, seed=0
):
    """A page of prose, `size` pixels to the em.

    `seed` picks the first sentence. `skew` and `turn` are anticlockwise degrees, so the page's `rotate` is
    `turn`. `vertical` sets the characters in columns from right to left.
    """
    image = _draw(language, lines, columns, size, serif, vertical, seed)
    if skew:
        image = image.rotate(skew, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    return image.rotate(turn, expand=True)


@cache
def _draw(language, lines, columns, size, serif, vertical, seed):
    font, rows = font_for(language, size, serif), page_text(language, lines, columns, seed)
    margin, pitch = 2 * size, round(LEADING * size)
    along = max(map(len, rows)) * size if vertical else round(max(map(font.getlength, rows)))
    shape = (along + 2 * margin, lines * pitch + 2 * margin)
    image = Image.new("L", shape[::-1] if vertical else shape, 255)
    draw = ImageDraw.Draw(image)
    for i, row in enumerate(rows):
        middle = margin + i * pitch + pitch // 2
        if vertical:
            for j, character in enumerate(row):
                centre = (image.width - middle, margin + j * size + size // 2)
                draw.text(centre, character, font=font, fill=0, anchor="mm")
        else:
            draw.text((margin, middle), row, font=font, fill=0, anchor="lm")
    return image
