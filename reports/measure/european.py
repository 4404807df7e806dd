"""The words that docsort finds in each European language, beside Tesseract's, as rendered and as faxed."""

import csv
import hashlib
import io
import os
import re
import subprocess
import unicodedata
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import click
import pypdfium2
from PIL import Image

import docsort
from datasets import materials
from docsort.engines.european import European
from docsort.language.catalogue import LANGUAGES, Language
from recognizer.line.european.alphabets import ALPHABETS
from reports.measure.common import table, write

_ONE_THREAD = {**os.environ, "OMP_THREAD_LIMIT": "1"}
_DPI = 200
_FAX_LEVEL = 160
_MIN_WORDS = 100
_SOUND_LAYER = (
    90  # A text layer is garbage if neither engine finds this share of its words on the clean page.
)


def _words(text: str) -> Counter[str]:
    """PDFium marks a hyphen at the end of a line with U+FFFE or U+0002."""
    joined = re.sub(r"[\ufffe\x02]|-\s*\n", "", unicodedata.normalize("NFKC", text))
    return Counter(re.findall(r"[^\W\d_]{3,}", joined.lower()))


def _found(truth: Counter[str], said: str) -> float:
    return 100 * (truth & _words(said)).total() / truth.total()


def _faxed(page: Image.Image) -> Image.Image:
    """In black and white, with half of the rows, as a fax machine's standard mode sends it."""
    halved = page.resize((page.width, page.height // 2), Image.Resampling.BOX)
    return halved.point(lambda level: 255 * (level > _FAX_LEVEL)).resize(page.size, Image.Resampling.NEAREST)


def _tesseract(page: Image.Image, language: Language) -> str:
    """Its results are kept, since they take most of this report's time."""
    stored = materials.CACHE / "tesseract" / hashlib.sha256(page.tobytes()).hexdigest()
    if not stored.exists():
        page.save(picture := io.BytesIO(), "PPM")
        command = ["tesseract", "-", "-", "--dpi", str(_DPI), "-l", str(language.route.tesseract)]
        said = subprocess.run(
            command, input=picture.getvalue(), capture_output=True, check=True, env=_ONE_THREAD
        ).stdout
        stored.parent.mkdir(parents=True, exist_ok=True)
        stored.write_bytes(said)
    return stored.read_text(encoding="utf8")


def _compared(page: Image.Image, truth: Counter[str], language: Language) -> list[float]:
    """The words that docsort and Tesseract find, and the share of docsort's lines that another engine read."""
    (result,) = docsort.read(page)
    handed_on = [line.engine != European.name for line in result.lines or ()]
    return [
        _found(truth, result.text or ""),
        _found(truth, _tesseract(page, language)),
        100 * fmean(handed_on),
    ]


def _rows(folder: Path) -> Iterator[tuple[str, list[float]]]:
    """The figures of each language's first PDF that has a sound text layer."""
    with (folder / "labels.tsv").open(encoding="utf8") as labels:
        listed = [row for row in csv.DictReader(labels, delimiter="\t") if row["kind"] == "digital"]
    for language in (language for language in LANGUAGES.values() if language.script in ALPHABETS):
        for row in (
            row for row in listed if row["language"] == language.tag and row["file"].endswith(".pdf")
        ):
            first = pypdfium2.PdfDocument(folder / row["file"])[0]
            if (truth := _words(first.get_textpage().get_text_range())).total() < _MIN_WORDS:
                continue
            page = first.render(_DPI / 72, grayscale=True).to_pil().convert("L")
            if max((clean := _compared(page, truth, language))[:2]) >= _SOUND_LAYER:
                yield language.name, clean + _compared(_faxed(page), truth, language)
                break


def main(data: Path | None) -> None:
    if data is None:
        raise click.UsageError("this report needs --data")
    rows = dict(sorted(_rows(data / "languages")))
    rows["**Mean**"] = list(map(fmean, zip(*rows.values(), strict=True)))
    columns = [
        f"{page}: {what}" for page in ("Rendered", "Faxed") for what in ("docsort", "Tesseract", "handed on")
    ]
    write(
        "european",
        f"""# European print, language by language

Each row is the first page of one real PDF, and gives the percentage of the words in its text layer that were found
whole. Words of three letters or more count, whatever their case. The page is rendered at {_DPI} dpi, and then faxed:
turned to black and white at {_DPI} by {_DPI // 2} dpi. Tesseract is told the page's language, and docsort is not.
"Handed on" is the percentage of docsort's lines that came from another engine than its own European reader.

{table(["Language", *columns], ([name, *(f"{figure:.1f}" for figure in row)] for name, row in rows.items()))}

A page has a few hundred words, so a difference of one point is two or three words. Words that a text layer splits
or hides are lost to both engines. The reader was trained on no real page, but the weights of its word lists and its
threshold for handing on were set on these.
""",
    )
