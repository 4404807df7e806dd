"""Renders the sample scans in docs/samples: `python -m datasets.samples`.

Needs Debian's fonts-noto-cjk and fonts-dejavu-core.
"""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
from PIL import Image

from datasets.render.faces import Face, faces_in
from datasets.render.glyphs import paste
from datasets.render.pages import FLATBED, Setting, set_page
from datasets.render.scanner import NEVER, always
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
    body = set_page(paragraphs, face_for(language, "Serif"), EM, setting)
    heading = replace(setting, lines=1, indent=0, margin=setting.margin / 1.5, length=setting.length / 1.5)
    title = set_page([TITLES[language]], face_for(language, "Sans"), 1.5 * EM, heading)
    title_end, body_start = round((setting.margin + 2.8) * EM), round((setting.margin - 0.8) * EM)
    margin = round(setting.margin * EM)
    if setting.vertical:
        page = np.hstack([body[:, :-body_start], title[:, -title_end:]])
    else:
        page = np.vstack([title[:title_end], body[body_start:]])
        page[title_end - 2 : title_end + 2, margin:-margin] = 255
    number = set_page(["– 1 –"], face_for("en", "Serif"), 0.7 * EM, Setting(1, 2.4, indent=0, margin=0))
    paste(page, number, (page.shape[1] - number.shape[1]) // 2, len(page) - (margin + len(number)) // 2)
    return page


@cache
def face_for(language: str, style: str) -> Face:
    if language not in NOTO_INDEX:
        return faces_in([Path(f"/usr/share/fonts/truetype/dejavu/DejaVu{style}.ttf")])[0]
    return faces_in([Path(f"/usr/share/fonts/opentype/noto/Noto{style}CJK-Regular.ttc")])[
        NOTO_INDEX[language]
    ]


def main() -> None:
    rng = Random(0)
    grey = FLATBED._replace(skew=always(-1, 1), blur=always(0.5), grain=always(0.012), bilevel=NEVER)
    fax = grey._replace(bilevel=always(0.35))
    block = Setting(lines=18, length=24.8, leading=1.75, margin=3)
    chinese = replace(block, length=21, lines=17, indent=2)
    samples = {
        "korean.jpg": ("ko", block, grey, 0.5, 0),
        "japanese-vertical.jpg": ("ja", replace(block, lines=15, length=32, vertical=True), grey, 0.5, 0),
        "chinese.png": ("zh-Hans", chinese, fax, 0.7, 0),
        "chinese-sideways.tif": ("zh-Hant", chinese, fax, 0.7, 90),
        "english.jpg": ("en", replace(block, length=27.5, lines=20, leading=1.5), grey, 0.42, 0),
    }
    for name, (language, setting, scanner, zoom, turn) in samples.items():
        image = Image.fromarray(scanner.scan(newsletter(language, setting), rng, zoom)).rotate(
            turn, expand=True
        )
        if scanner is fax:
            image.convert("1").save(FOLDER / name, compression="group4", optimize=True)
        else:
            image.save(FOLDER / name, quality=65, optimize=True)
        print(FOLDER / name)


if __name__ == "__main__":
    main()
