"""The text of a PDF's pages as the three engines behind most viewers give it."""

import json
import subprocess
from pathlib import Path

import pypdfium2

PDFJS = Path(__file__).parents[2] / ".venv/pdfjs/node_modules/pdfjs-dist"  # tests/install puts it there.
_SECONDS = 120


def poppler(pdf: Path) -> list[str]:
    """Evince, Okular, and the indexers that call pdftotext."""
    return _output("pdftotext", pdf, "-").split("\f")[:-1]


def pdfium(pdf: Path) -> list[str]:
    """Chrome and Edge."""
    with pypdfium2.PdfDocument(pdf) as document:
        return [page.get_textpage().get_text_range() for page in document]


def pdfjs(pdf: Path) -> list[str]:
    """Firefox."""
    pages: list[str] = json.loads(_output("node", Path(__file__).with_name("pdfjs_text.mjs"), PDFJS, pdf))
    return pages


def _output(*command: str | Path) -> str:
    return subprocess.run(
        command, stdout=subprocess.PIPE, encoding="utf-8", check=True, timeout=_SECONDS
    ).stdout


VIEWERS = {"poppler": poppler, "pdfium": pdfium, "pdf.js": pdfjs}
