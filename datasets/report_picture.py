"""Makes docs/report.png, the README's picture of a report: `python -m datasets.report_picture`.

It evaluates rendered pages, some only a few words long, and photographs the report in Chromium.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

from PIL import Image
from playwright.sync_api import sync_playwright

from datasets.render.pages import FLATBED, Setting, set_page
from datasets.samples import PROSE, face_for

PICTURE = Path(__file__).parents[1] / "docs" / "report.png"
PAGES = {"ko": 20, "ja": 20, "zh-Hans": 12, "zh-Hant": 8, "en": 8, "de": 4, "ru": 8}
EM = 48
WIDTH = 1000


def render_pages(folder: Path) -> None:
    rng = Random(0)
    for language, count in PAGES.items():
        (folder / language).mkdir(parents=True)
        for number in range(count):
            face, sentences = face_for(language, rng.choice(["Sans", "Serif"])), PROSE[language]
            setting = Setting(lines=rng.randint(1, 11), length=rng.randint(5, 25))
            page = set_page(rng.sample(sentences, len(sentences)), face, EM, setting)
            pixels = FLATBED.scan(page, rng, zoom=rng.uniform(0.25, 0.6))
            Image.fromarray(pixels).save(folder / language / f"{number}.png")


def photograph(report: Path) -> Image.Image:
    """The page from its top to the end of the confusion matrices."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": WIDTH, "height": 1200})
        page.goto(report.as_uri())
        bottom = page.evaluate("document.querySelector('.cards').getBoundingClientRect().bottom")
        shot = page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH, "height": bottom + 24})
    return Image.open(io.BytesIO(shot)).convert("RGB")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        pages, report = Path(scratch, "rendered samples"), Path(scratch, "report")
        render_pages(pages)
        subprocess.run([sys.executable, "-m", "docsort", "evaluate", pages, "--report", report], check=True)
        photograph(report / "index.html").save(PICTURE, optimize=True)
    print(PICTURE)


if __name__ == "__main__":
    main()
