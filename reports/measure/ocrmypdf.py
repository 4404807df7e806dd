"""OCRmyPDF on one mixed PDF: with the plugin, with English alone, and with every language listed."""

import os
import subprocess
import sys
import tempfile
import unicodedata
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np
from PIL import Image, ImageFont

from datasets.degrade import Scanner, scan
from datasets.pages import Setting, set_page
from datasets.samples import NOTO_INDEX, PROSE
from reports.measure.common import children_cpu, hardware, table, write

EM = 56
DPI = 200
ALL_LANGUAGES = "eng+kor+jpn+jpn_vert+chi_sim+chi_tra"
PLUGIN, LISTED = "--plugin docsort.ocrmypdf", f"-l {ALL_LANGUAGES} --rotate-pages"
CALLS = PLUGIN, "-l eng --rotate-pages", LISTED


@dataclass(frozen=True)
class Sheet:
    """`languages` take turns, a paragraph each."""

    name: str
    languages: tuple[str, ...]
    vertical: bool = False
    turn: int = 0

    @property
    def paragraphs(self) -> list[str]:
        turns = (self.languages[at % len(self.languages)] for at in range(4))
        return [
            (" " if language in ("ko", "en") else "").join(PROSE[language][3 * at : 3 * at + 3])
            for at, language in enumerate(turns)
        ]


SHEETS = (
    Sheet("Korean", ("ko",)),
    Sheet("Korean and English", ("ko", "ko", "ko", "en")),
    Sheet("Japanese", ("ja",)),
    Sheet("Japanese, vertical", ("ja",), vertical=True),
    Sheet("Simplified Chinese", ("zh-Hans",)),
    Sheet("Traditional Chinese, sideways", ("zh-Hant",), turn=90),
    Sheet("English", ("en",)),
)


def _draw(sheet: Sheet, rng: np.random.Generator) -> Image.Image:
    path = "/usr/share/fonts/opentype/noto/NotoSerifCJK-Regular.ttc"
    font = ImageFont.truetype(path, EM, NOTO_INDEX.get(sheet.languages[0], 0))
    page = set_page(sheet.paragraphs, font, Setting(lines=22, length=30, vertical=sheet.vertical))
    scanner = Scanner(zoom=0.55, blur=0.5, gain=1.2, skew=rng.uniform(-0.4, 0.4))
    return Image.fromarray(scan(page, scanner, rng)).rotate(sheet.turn, expand=True)


def _run(call: str, folder: Path) -> tuple[list[str], float]:
    """The text of each page, and the CPU seconds of OCRmyPDF and all that it started."""
    files = ["in.pdf", "out.pdf", "--sidecar", "out.txt", "--jobs", "2", "--output-type", "pdf", "-O0", "-q"]
    before = children_cpu()
    subprocess.run(
        [sys.executable, "-m", "ocrmypdf", *call.split(), *files],
        cwd=folder,
        env={**os.environ, "OMP_THREAD_LIMIT": "1"},
        check=True,
    )
    seconds = children_cpu() - before
    return (folder / "out.txt").read_text("utf-8").split("\f"), seconds


def _letters(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).split())


def _edits(truth: str, said: str) -> int:
    row = list(range(len(said) + 1))
    for i, wanted in enumerate(truth, 1):
        above, row = row, [i]
        for j, got in enumerate(said, 1):
            row.append(min(above[j] + 1, row[-1] + 1, above[j - 1] + (wanted != got)))
    return row[-1]


def main(data: Path | None) -> None:
    rng = np.random.default_rng(0)
    first, *rest = (_draw(sheet, rng) for sheet in SHEETS)
    with tempfile.TemporaryDirectory() as folder:
        first.save(Path(folder, "in.pdf"), save_all=True, append_images=rest, resolution=DPI, quality=85)
        runs = {call: _run(call, Path(folder)) for call in CALLS}
    truths = [_letters("".join(sheet.paragraphs)) for sheet in SHEETS]
    edits = {
        call: [_edits(truth, _letters(text)) for truth, text in zip(truths, texts, strict=True)]
        for call, (texts, _) in runs.items()
    }
    length, listed_seconds = sum(map(len, truths)), runs[LISTED][1]
    upright = [at for at, sheet in enumerate(SHEETS) if not sheet.turn]
    totals = [
        (
            f"`{call}`",
            f"{sum(edits[call]) / length:.1%}",
            f"{sum(edits[call][at] for at in upright) / sum(len(truths[at]) for at in upright):.1%}",
            f"{seconds:.1f}",
            f"{seconds / listed_seconds:.2f}",
        )
        for call, (_, seconds) in runs.items()
    ]
    pages = [
        (sheet.name, len(truth), *(f"{edits[call][at] / len(truth):.1%}" for call in CALLS))
        for at, (sheet, truth) in enumerate(zip(SHEETS, truths, strict=True))
    ]
    tesseract = subprocess.run(["tesseract", "--version"], capture_output=True, text=True).stdout.split()[1]
    write(
        "ocrmypdf",
        f"""
# OCRmyPDF with and without the plugin

One PDF of {len(SHEETS)} pages and {length:,} characters, read three ways.

{table(["OCRmyPDF's options", "Character error", "On upright pages", "CPU seconds", "CPU ratio"], totals)}

Character error on each page:

{table(["Page", "Characters", "Plugin", "English", "All listed"], pages)}

## Method

The pages are the project's sample prose, set in Noto Serif CJK and put through a simulated flatbed scanner at
{DPI} dpi. They are clean, and docsort was trained on that font, so this measures what routing gains, not how
often docsort picks the right script on real scans.

The error is the edit distance between the truth and OCRmyPDF's sidecar text, over the length of the truth,
after NFKC and without white space; inserted characters can take it past 100%. The runs without the plugin get
`--rotate-pages`, so that all three may turn the sideways page. CPU time covers OCRmyPDF, docsort and every
Tesseract process, on two jobs, with PDF/A conversion and optimisation off.

OCRmyPDF {version("ocrmypdf")}, Tesseract {tesseract} with Debian's language packs, {hardware()}.

    python -m reports ocrmypdf
""",
    )
