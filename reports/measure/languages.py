"""Languages and further scripts on real pages: accuracy, calibration, and what the route does for OCR."""

import csv
import re
import subprocess
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import pypdfium2

from datasets import materials
from docsort import DocsortError, PageResult, Status
from docsort.auto.method import classify
from docsort.language.catalogue import LANGUAGES, TOLD_BY_LETTERS, USUAL_LANGUAGE
from docsort.loading import Source, open_document
from docsort.routing import route
from docsort.types import Gray, Options, Page
from reports.measure.common import score, table, write

FIGURES = {
    "right": "Language right, of the pages in the 37 main languages",
    "wrong": "Language wrong (the rest get none)",
    "further_right": "Language right, of the pages in the 20 further languages",
    "further_wrong": "Further language wrong (the rest get none)",
    "script": "Script right",
    "route": "Route right: the page's own Tesseract model first, and none for a script that it lacks",
}
BANDS = (0, 0.7, 0.9, 0.99, 1.001)
OCR_LANGUAGES = ("de", "fr", "es", "pl", "hu", "ro", "tr", "lv", "vi", "uk", "kk")
OCR_DPI = 200
NONE = "none"
Row = dict[str, str]


@dataclass(frozen=True)
class Answer:
    truth: str
    result: PageResult

    @property
    def confidence(self) -> float:
        return self.result.language_confidence or 0

    @property
    def said(self) -> str:
        return (self.result.status is Status.OK and self.result.language) or NONE


def printed_pages(data: Path) -> Iterator[tuple[Path, Row]]:
    for folder in ("languages", "more-languages", "pages"):
        with (data / folder / "labels.tsv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
                if row["tier"] == "print" and row["script"] in TOLD_BY_LETTERS:
                    yield data / folder / row["file"], row


def patch(gray: Gray, seed: int) -> Page:
    """A few words from a well-inked place."""
    height, width = len(gray) // 20, gray.shape[1] // 3
    corners = np.random.default_rng(seed).random((4, 2)) * [len(gray) - height, gray.shape[1] - width]
    patches = [gray[top : top + height, left : left + width] for top, left in corners.astype(int)]
    busiest = max(patches, key=lambda patch: np.abs(np.diff(patch.astype(int))).mean())
    return Page.from_pixels(np.ascontiguousarray(busiest))


def confusion(answers: Sequence[Answer]) -> str:
    """The matrix is nearly diagonal, so each row lists only the cells that are not empty."""
    rows = []
    for truth in sorted({one.truth for one in answers}):
        said = Counter(one.said for one in answers if one.truth == truth)
        name = (
            f"{LANGUAGES[truth].name} ({truth})"
            if truth in LANGUAGES
            else f"A language that docsort does not name ({truth})"
        )
        wrong = ", ".join(f"{tag} {count}" for tag, count in said.items() if tag not in (truth, NONE))
        rows.append((name, said.total(), said[truth] or "", said[NONE] or "", wrong))
    return table(["Truth", "Pages", "Right", "No language", "Wrong"], rows)


def reliability(answers: Sequence[Answer]) -> str:
    rows = []
    for low, high in pairwise(BANDS):
        band = [
            (one.confidence, one.said == one.truth)
            for one in answers
            if one.said != NONE and low <= one.confidence < high
        ]
        if band:
            claimed, right = np.mean(band, axis=0)
            rows.append((f"{low:.2f} to {high:.2f}", len(band), f"{claimed:.1%}", f"{right:.1%}"))
    return table(["Confidence", "Answers", "Mean confidence", "Right"], rows)


def words(text: str) -> Counter[str]:
    same_accents = unicodedata.normalize("NFKC", text).translate(str.maketrans("şţ", "șț"))
    return Counter(re.findall(r"[^\W\d_]{2,}", same_accents))


def words_lost(pdf: Path, models: str) -> float:
    """The share of the words of a PDF's first text layer that Tesseract does not find in its picture."""
    page = pypdfium2.PdfDocument(pdf)[0]
    with tempfile.TemporaryDirectory() as folder:
        for model in models.split("+"):
            file = next(materials.fetch("debian", f"tesseract-ocr-{model}").rglob("*.traineddata"))
            Path(folder, file.name).symlink_to(file)
        page.render(OCR_DPI / 72, grayscale=True).to_pil().save(Path(folder, "page.png"))
        command = [
            "env",
            "OMP_THREAD_LIMIT=1",
            "tesseract",
            "page.png",
            "-",
            "--tessdata-dir",
            ".",
            "-l",
            models,
        ]
        read = subprocess.run(command, cwd=folder, check=True, capture_output=True, encoding="utf-8").stdout
    # PDFium moves accented letters of a fallback font to the end of the line; Poppler keeps them in their words.
    layer = subprocess.run(
        ["pdftotext", "-l", "1", pdf, "-"], check=True, capture_output=True, encoding="utf-8"
    )
    truth = words(layer.stdout)
    return (truth - words(read)).total() / truth.total()


def ocr_table(pages: Sequence[tuple[Path, Row, Answer]]) -> str:
    rows, losses = [], []
    for tag in OCR_LANGUAGES:
        digital = (one for one in pages if one[1]["language"] == tag and one[1]["kind"] == "digital")
        path, _, found = next(one for one in digital if "sparse" not in one[1]["note"])
        routed = route(found.result)
        models = (
            USUAL_LANGUAGE[LANGUAGES[tag].script].route.tesseract or "",
            (routed and routed.tesseract) or "eng",
        )
        losses.append([words_lost(path, one) for one in models])
        rows.append(
            (
                LANGUAGES[tag].name,
                f"`{models[0]}`",
                f"{losses[-1][0]:.1%}",
                f"`{models[1]}`",
                f"{losses[-1][1]:.1%}",
            )
        )
    before, after = np.mean(losses, axis=0)
    header = ["Page", "Route by script", "Words lost", "Route by language", "Words lost"]
    return table(header, [*rows, ("Mean", "", f"{before:.1%}", "", f"{after:.1%}")])


def main(data: Path | None) -> None:
    if data is None:
        print("languages: skipped, since it needs --data")
        return
    pages, patches = [], []
    for seed, (path, row) in enumerate(printed_pages(data)):
        try:
            # Decoded on demand, as the command does it, since the scale can change the answer.
            with open_document(Source.of(path)) as document:
                page = document.page(1)
                pages.append((path, row, Answer(row["language"], classify(page, Options()))))
                patches.append(Answer(row["language"], classify(patch(page.decode(1), seed), Options())))
        except DocsortError:
            continue
    answers = [found for _, _, found in pages]
    figures, hands = score(data, "languages"), score(data, "hands")
    mixed = score(data, "mixed", "--every", "100")  # Its pages need not be read for this.
    write(
        "languages",
        f"""
# Languages and scripts on real pages

The evaluation set has {figures["pages"]} printed pages in scripts other than Chinese, Japanese and Korean: scans,
photos and born-digital PDFs. Their labels are model-labelled, and the [caveat on thresholds](README.md) applies.
The further languages are `am az bn bo co gl he hi is mr ne oc ps sa sq sw ti ug uz yi`, of which the set has
no page in `ne`, `oc`, `ps` or `yi`. It has none in `af`, `as`, `bs`, `cy`, `eu`, `ga`,
`ms`, `sr-Latn`, `tg` or `uz-Cyrl` either.

{table(["Measure", "Per cent"], ((title, figures[name]) for name, title in FIGURES.items()))}

On {mixed["pages"]} pages in several languages, `languages` lists {mixed["languages"]}% of the languages
that docsort names. Of {hands["pages"]} handwritten and historical pages,
{hands["wrong_language"]}% get a wrong language.

## What the route does for Tesseract

One born-digital page in each language was drawn at {OCR_DPI} dpi and read by Tesseract with Debian's models. A word
is lost when it is in the PDF's text layer and not in what Tesseract read. The route by script is what a page gets when
its language is not known.

{ocr_table(pages)}

## Confusion between languages

This is the confusion matrix of the {len(answers)} readable pages in scripts that several languages share, with
the empty cells left out.

{confusion(answers)}

## Reliability of `language_confidence`

Whole pages:

{reliability(answers)}

Whole pages are seldom in doubt, so each was also cut down to a patch of a few words. A patch is scored against
its page's language, even when it holds only a name or an English term.

{reliability(patches)}

    python -m reports languages --data DIR
""",
    )
