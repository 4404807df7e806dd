"""Renders the sample scans in docs/samples: `python -m datasets.samples`.

Needs Debian's fonts-noto-cjk and fonts-dejavu-core.
"""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from datasets.degrade import Scanner, scan
from datasets.pages import Setting, set_page
from docsort.types import Gray

FOLDER = Path(__file__).parents[1] / "docs" / "samples"
PROSE: dict[str, list[str]] = json.loads(Path(__file__).with_name("sample_prose.json").read_text("utf8"))
TITLES = {
    "ko": "마을 도서관 소식",
    "ja": "図書館だより",
    "zh-Hans": "图书馆通讯",
    "zh-Hant": "圖書館通訊",
    "en": "News from the Library",
}
NOTO_INDEX = {"ja": 0, "ko": 1, "zh-Hans": 2, "zh-Hant": 3}
EM = 64
SENTENCES_PER_PARAGRAPH = 3


def newsletter(language: str, setting: Setting) -> Gray:
    """A leaflet's page: a title over a rule, four paragraphs and a page number."""
    sentences, space = PROSE[language], " " if language in ("ko", "en") else ""
    starts = range(0, len(sentences), SENTENCES_PER_PARAGRAPH)
    paragraphs = [space.join(sentences[start : start + SENTENCES_PER_PARAGRAPH]) for start in starts]
    body = set_page(paragraphs, _font(language, "Serif", EM), setting)
    heading = replace(setting, lines=1, indent=0, margin=setting.margin / 1.5, length=setting.length / 1.5)
    title = set_page([TITLES[language]], _font(language, "Sans", 1.5 * EM), heading)
    title_end, body_start = round((setting.margin + 2.8) * EM), round((setting.margin - 0.8) * EM)
    if setting.vertical:
        page = Image.fromarray(np.hstack([body[:, :-body_start], title[:, -title_end:]]))
    else:
        page = Image.fromarray(np.vstack([title[:title_end], body[body_start:]]))
    draw, margin = ImageDraw.Draw(page), setting.margin * EM
    if not setting.vertical:
        draw.line([(margin, title_end), (page.width - margin, title_end)], fill=0, width=4)
    footer = (page.width / 2, page.height - margin / 2)
    draw.text(footer, "– 1 –", fill=0, font=_font("en", "Serif", 0.7 * EM), anchor="mm")
    return np.asarray(page)


def _font(language: str, style: str, pixels: float) -> ImageFont.FreeTypeFont:
    if language not in NOTO_INDEX:
        return ImageFont.truetype(f"/usr/share/fonts/truetype/dejavu/DejaVu{style}.ttf", pixels)
    path = f"/usr/share/fonts/opentype/noto/Noto{style}CJK-Regular.ttc"
    return ImageFont.truetype(path, pixels, NOTO_INDEX[language])


def main() -> None:
    rng = np.random.default_rng(0)
    flatbed = Scanner(zoom=0.5, blur=0.5, gain=1.25, paper=238, shadow=30, noise=2.5, specks=2e-5)
    fax = replace(flatbed, zoom=0.7, bilevel=True, specks=1e-4)
    block = Setting(lines=18, length=24.8, leading=1.75, margin=3)
    samples = {
        "korean.jpg": ("ko", block, replace(flatbed, skew=0.8), 0),
        "japanese-vertical.jpg": (
            "ja",
            replace(block, lines=15, length=32, vertical=True),
            replace(flatbed, skew=-0.5, paper=226),
            0,
        ),
        "chinese.png": ("zh-Hans", replace(block, length=21, lines=17, indent=2), replace(fax, skew=-1.1), 0),
        "chinese-sideways.tif": ("zh-Hant", replace(block, length=21, lines=17, indent=2), fax, 90),
        "english.jpg": (
            "en",
            replace(block, length=27.5, lines=20, leading=1.5),
            replace(flatbed, zoom=0.42),
            0,
        ),
    }
    FOLDER.mkdir(exist_ok=True)
    for name, (language, setting, scanner, turn) in samples.items():
        image = Image.fromarray(scan(newsletter(language, setting), scanner, rng)).rotate(turn, expand=True)
        if scanner.bilevel:
            image.convert("1").save(FOLDER / name, compression="group4", optimize=True)
        else:
            image.save(FOLDER / name, quality=65, optimize=True)
        print(FOLDER / name)


if __name__ == "__main__":
    main()
