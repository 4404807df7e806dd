"""Searchable PDFs of real pages: `docsort ocr` and the plugin, beside OCRmyPDF alone."""

import io
import os
import re
import subprocess
import sys
import tempfile
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import img2pdf
import pypdfium2
from PIL import Image

from reports.measure.common import children_cpu, hardware, score, table, write
from reports.measure.viewers import VIEWERS

DPI = 200
JPEG_QUALITY = 75
KOREAN_PAGES = 4
ALL_LANGUAGES = "kor+deu+pol+jpn+chi_sim"

COMMAND = "docsort ocr"
PLUGIN = "ocrmypdf --plugin docsort.ocrmypdf"
LISTED = f"ocrmypdf -l {ALL_LANGUAGES} --rotate-pages"
KOREAN = "ocrmypdf -l kor"

_UNSPACED = "\u3040-\u30ff\u4e00-\u9fff"


@dataclass(frozen=True)
class Sheet:
    """A scan, and the text that is on it."""

    name: str
    jpeg: bytes
    text: str


@dataclass(frozen=True)
class Outcome:
    """`texts` holds each page's text, by viewer."""

    texts: dict[str, list[str]]
    seconds: float
    size: int


def _jpeg(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.convert("L").save(buffer, "JPEG", quality=JPEG_QUALITY, dpi=(DPI, DPI))
    return buffer.getvalue()


def _korean(name: str, path: Path, turn: int = 0) -> Sheet:
    image = Image.open(path).rotate(turn, expand=True)
    return Sheet(name, _jpeg(image), path.with_suffix(".txt").read_text("utf-8"))


def _printed(name: str, path: Path) -> Sheet:
    """A born-digital page as a picture. Its own text is the truth."""
    with pypdfium2.PdfDocument(path) as pdf:
        page = pdf[0]
        return Sheet(name, _jpeg(page.render(DPI / 72).to_pil()), page.get_textpage().get_text_range())


def _scan(sheets: Sequence[Sheet]) -> bytes:
    pdf: bytes = img2pdf.convert([sheet.jpeg for sheet in sheets])
    return pdf


def _run(call: str, scan: bytes) -> Outcome:
    program, *words = call.split()
    # Without these, OCRmyPDF would also spend time on PDF/A and on compressing the pictures again.
    words += ["--output-type", "pdf", "--optimize", "0", "--quiet"] if program == "ocrmypdf" else []
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.pdf"), Path(folder, "out.pdf")
        source.write_bytes(scan)
        before = children_cpu()
        subprocess.run(
            [sys.executable, "-m", program, *words, "--jobs", "2", source, target],
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            capture_output=True,
            check=True,
        )
        seconds = children_cpu() - before
        return Outcome({name: read(target) for name, read in VIEWERS.items()}, seconds, target.stat().st_size)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split())


def _searches(text: str, *, phrases: bool) -> list[str]:
    """Words or two-word phrases within a line. Two characters of Chinese or Japanese count as a word."""
    word = rf"[^\W\d_{_UNSPACED}]{{2,}}"
    spaced = rf"(?<!\w)(?=({word} {word})(?!\w))" if phrases else rf"(?<!\w)({word})(?!\w)"
    unspaced = rf"[{_UNSPACED}]{{{4 if phrases else 2}}}"
    rows = [_tidy(row) for row in text.splitlines()]
    return [found for row in rows for pattern in (spaced, unspaced) for found in re.findall(pattern, row)]


def _found(sheets: Sequence[Sheet], texts: Sequence[str], *, phrases: bool) -> str:
    pages = [(sheet, _tidy(text)) for sheet, text in zip(sheets, texts, strict=True)]
    hits = [search in text for sheet, text in pages for search in _searches(sheet.text, phrases=phrases)]
    return f"{sum(hits) / len(hits):.1%}"


def _totals(sheets: Sequence[Sheet], runs: dict[str, Outcome], peer: str) -> str:
    header = ["Command", "Words", *(f"Phrases, {name}" for name in VIEWERS), "CPU seconds", "CPU ratio", "kB"]
    rows = [
        (
            f"`{call}`",
            _found(sheets, run.texts["poppler"], phrases=False),
            *(_found(sheets, run.texts[name], phrases=True) for name in VIEWERS),
            f"{run.seconds:.1f}",
            f"{run.seconds / runs[peer].seconds:.2f}",
            f"{run.size / 1000:,.0f}",
        )
        for call, run in runs.items()
    ]
    return table(header, rows)


def _by_page(sheets: Sequence[Sheet], runs: dict[str, Outcome]) -> str:
    rows = [
        (
            sheet.name,
            len(_searches(sheet.text, phrases=False)),
            *(
                " / ".join(
                    _found([sheet], [run.texts["poppler"][at]], phrases=kind) for kind in (False, True)
                )
                for run in runs.values()
            ),
        )
        for at, sheet in enumerate(sheets)
    ]
    return table(["Page", "Words on it", "`docsort ocr`", "Plugin", "All languages listed"], rows)


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("This report needs the evaluation set; name its folder with --data.")
    files = sorted((data / "hangeul/pages").glob("*.jpg"))
    korean = [_korean(file.name, file) for file in files[:: len(files) // KOREAN_PAGES][:KOREAN_PAGES]]
    mixed = [
        _korean("Korean", files[1]),
        _korean("Korean, sideways", files[-1], turn=90),
        _printed("German", data / "languages/Latn/latn-de-7.pdf"),
        _printed("Polish", data / "languages/Latn/latn-pl-5.pdf"),
        _printed("Japanese", data / "pages/Jpan/jpan-054.pdf"),
        _printed("Chinese", data / "pages/Hans/hans-039.pdf"),
    ]
    mixed_scan, korean_scan = _scan(mixed), _scan(korean)
    mixed_runs = {call: _run(call, mixed_scan) for call in (COMMAND, PLUGIN, LISTED)}
    korean_runs = {call: _run(call, korean_scan) for call in (COMMAND, PLUGIN, KOREAN)}
    whole = score(data, "searchable")
    tesseract = subprocess.run(["tesseract", "--version"], capture_output=True, text=True).stdout.split()[1]
    write(
        "ocrmypdf",
        f"""
# Searchable PDFs

Each table gives the share of a page's words and two-word phrases that a search of the finished PDF finds.

## A PDF in five languages

The scan has {len(mixed)} pages and {len(mixed_scan) / 1000:,.0f} kB. Only the last command is told the languages.

{_totals(mixed, mixed_runs, LISTED)}

Words / phrases on each page, in poppler:

{_by_page(mixed, mixed_runs)}

## A Korean PDF

The scan has {len(korean)} pages and {len(korean_scan) / 1000:,.0f} kB.

{_totals(korean, korean_runs, KOREAN)}

On all {whole["pages"]} Korean pages of the evaluation set, a search of the PDFs from `docsort ocr` finds
{whole["poppler"]}% of the phrases in poppler and {whole["pdfium"]}% in pdfium.

## Method

The pages come from real, born-digital PDFs, so their true text is known. They were turned into grey JPEG
pictures at {DPI} dpi, which makes them cleaner than most scans. [The index](README.md) says how the evaluation set
was used in setting thresholds.

A word or phrase counts as found when it occurs anywhere in the text that the viewer's engine gives for its page,
after Unicode NFKC and with each run of white space taken as one space. Words have at least two letters and are
searched in poppler. Chinese and Japanese have no spaces, so two characters count as a word and four as a phrase.
poppler is the engine of Evince, Okular and `pdftotext`, pdfium that of Chrome, and pdf.js that of Firefox.

CPU time covers each command and all that it starts, start-up included, on two jobs. OCRmyPDF runs without PDF/A
conversion and without optimisation, which would add to its time and could make its files smaller.

OCRmyPDF {version("ocrmypdf")}, Tesseract {tesseract} with Debian's language packs, {hardware()}.

    python -m reports ocrmypdf --data FOLDER
""",
    )
