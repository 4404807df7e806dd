"""Reading Korean: errors and speed beside Tesseract, hard pages, memory and confidences."""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import pairwise, product
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

import docsort
from docsort.types import TextLine
from recognizer.hangeul.jamo import FIRST_SYLLABLE, SYLLABLE_COUNT
from reports.measure import common
from reports.measure.common import hardware, scorer, table, write

BAEKMUK = Path("/usr/share/fonts/truetype/baekmuk")
FACES = ("batang", "dotum", "gulim")
SIZES = (21, 28, 42)  # 10-point type at 150, 200 and 300 dpi.
RANDOM_LINES, RANDOM_LENGTH = 50, 20
BANDS = (0, 0.5, 0.8, 0.9, 0.97, 0.99, 1.01)
KINDS = ("digital", "scan")
GROUPS = {
    "forms": "Forms and tables",
    "design": "Slides and brochures",
    "hanja": "Pages with many Hanja",
    "photo": "Photographs of labels, menus, receipts and books",
    "hand": "Handwriting (four pages only)",
}
SAMPLE = Path(__file__).parents[2] / "docs" / "samples" / "korean.jpg"


class Run(NamedTuple):
    output: str
    cpu_seconds: float
    peak_megabytes: float


def run(*command: object) -> Run:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}
    with tempfile.TemporaryFile("w+", encoding="utf8") as output:
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, env=environment
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            raise RuntimeError(f"{command[0]} failed with wait status {process.returncode}")
        output.seek(0)
        return Run(output.read(), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def line_row(score: ModuleType, truths: Sequence[str], texts: Sequence[str]) -> list[object]:
    pairs = [(score.tidy(truth), score.tidy(text)) for truth, text in zip(truths, texts, strict=True)]
    rates = [score.error_rate(pairs, dropped) for dropped in ("^$", " ", "[^가-힣]")]
    return [*rates, score.share(truth == text for truth, text in pairs)]


def real_lines(data: Path, score: ModuleType) -> tuple[str, list[tuple[str, TextLine]]]:
    rows, readings = [], []
    for kind in KINDS:
        labels = score.table(data / f"hangeul/lines-{kind}/labels.tsv")
        files = [data / f"hangeul/lines-{kind}" / label["file"] for label in labels]
        truths = [label["text"] for label in labels]
        results = docsort.read(files, line=True)
        readings += [(truth, r.lines[0]) for truth, r in zip(truths, results, strict=True) if r.lines]
        name = f"{len(files)} {kind}"
        rows.append([name, "docsort", *line_row(score, truths, [result.text or "" for result in results])])
        with tempfile.NamedTemporaryFile("w", suffix=".txt") as listing:
            print(*files, sep="\n", file=listing, flush=True)
            for languages in ("kor", "kor+eng"):
                texts = run("tesseract", listing.name, "-", "-l", languages, "--psm", 7).output.split("\f")
                rows.append([name, f"Tesseract `{languages}`", *line_row(score, truths, texts[: len(files)])])
    header = ["Lines", "Reader", "CER %", "Without spaces", "Hangeul alone", "Lines exact %"]
    return table(header, rows), readings


def real_pages(data: Path, score: ModuleType) -> str:
    files = sorted((data / "hangeul/pages").glob("*.jpg"))
    truths = [score.syllable_pairs(file.with_suffix(".txt").read_text("utf8")) for file in files]

    def recall_and_f1(texts: list[str]) -> list[str]:
        pairs = list(zip(truths, map(score.syllable_pairs, texts), strict=True))
        shared = sum((a & b).total() for a, b in pairs)
        true, said = (sum(pair[side].total() for pair in pairs) for side in (0, 1))
        return [f"{100 * shared / true:.2f}", f"{200 * shared / (true + said):.2f}"]

    theirs = [run("tesseract", file, "-", "--dpi", 300, "-l", "kor", "--psm", 4) for file in files]
    ours = run(sys.executable, "-m", "docsort", "read", "--jobs", 1, "--format", "jsonl", *files)
    texts = [json.loads(record)["text"] for record in ours.output.splitlines()]
    slow = sum(page.cpu_seconds for page in theirs)
    rows = [
        [name, *recall_and_f1(said), f"{seconds / len(files):.2f}", f"{slow / seconds:.1f}"]
        for name, said, seconds in [
            ("docsort", texts, ours.cpu_seconds),
            ("Tesseract `kor`, mode 4", [page.output for page in theirs], slow),
        ]
    ]
    header = [f"{len(files)} pages", "Recall %", "F1 %", "CPU seconds a page", "Times Tesseract's speed"]
    return table(header, rows)


def hard_pages(data: Path) -> str:
    figures = common.score(data, "hard")
    return table(["Kind of page", "Score %"], ([title, figures[group]] for group, title in GROUPS.items()))


def memory() -> str:
    """Both pages are tiled from the Korean sample, so that they are full of text."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, size, zoom in (("A4 at 600 dpi", (4961, 7016), 2.5), ("A receipt", (1000, 30_000), 1)):
            tile = Image.open(SAMPLE).convert("L")
            tile = tile.resize((round(zoom * tile.width), round(zoom * tile.height)))
            page = Image.new("L", size, 255)
            for left, top in product(range(0, size[0], tile.width), range(0, size[1], tile.height)):
                page.paste(tile, (left, top))
            page.save(Path(folder, "page.jpg"))
            del page  # A child's peak memory counts its parent's at the fork.
            done = run(sys.executable, "-m", "docsort", "read", "--jobs", 1, Path(folder, "page.jpg"))
            rows.append(
                [
                    name,
                    f"{size[0]:,} x {size[1]:,}",
                    len(done.output.splitlines()),
                    f"{done.peak_megabytes:.0f}",
                ]
            )
    return table(["Page", "Pixels", "Lines read", "Peak memory, MB"], rows)


def matches(truth: Sequence[str], said: Sequence[str]) -> set[int]:
    """The places in `said` that are right."""
    blocks = SequenceMatcher(None, truth, said, autojunk=False).get_matching_blocks()
    return {block.b + place for block in blocks for place in range(block.size)}


def confidence_bands(score: ModuleType, readings: Sequence[tuple[str, TextLine]]) -> str:
    words, lines = [], []
    for truth, line in readings:
        truth, said = score.tidy(truth).replace(" ", ""), [score.tidy(word.text) for word in line.words]
        right, start = matches(truth, "".join(said)), 0
        for word, text in zip(line.words, said, strict=True):
            words.append((word.confidence, not right.issuperset(range(start, start + len(text)))))
            start += len(text)
        lines.append((line.confidence or 0, score.edits(truth, "".join(said)), len(truth)))
    rows = []
    for low, high in pairwise(BANDS):
        wrong = [is_wrong for confidence, is_wrong in words if low <= confidence < high]
        within = [(edits, size) for confidence, edits, size in lines if low <= confidence < high]
        rate = f"{100 * sum(e for e, _ in within) / sum(s for _, s in within):.1f}" if within else "-"
        share = f"{100 * sum(wrong) / len(wrong):.1f}" if wrong else "-"
        rows.append([f"{low} to {min(high, 1)}", len(wrong), share, len(within), rate])
    return table(["Confidence", "Words", "Words wrong %", "Lines", "Their CER %"], rows)


def read_drawn(text: str, face: str, size: int) -> str:
    font = ImageFont.truetype(BAEKMUK / f"{face}.ttf", 4 * size)  # Drawn large, to avoid the bitmap strikes.
    image = Image.new("L", (round(font.getlength(text)) + 4 * size, 8 * size), 255)
    ImageDraw.Draw(image).text((2 * size, 4 * size), text, font=font, anchor="lm")
    return (docsort.read(image.reduce(4), line=True)[0].text or "").replace(" ", "")


def drawable(face: str, characters: Sequence[str]) -> list[str]:
    font = ImageFont.truetype(BAEKMUK / f"{face}.ttf", 40)
    return [character for character in characters if font.getmask(character).getbbox()]


def unseen_fonts() -> str:
    chance, rows = random.Random(0), []
    for face in FACES:
        syllables = drawable(face, [chr(FIRST_SYLLABLE + place) for place in range(SYLLABLE_COUNT)])
        row: list[object] = [face]
        for size in SIZES:
            texts = ["".join(chance.choices(syllables, k=RANDOM_LENGTH)) for _ in range(RANDOM_LINES)]
            pairs = [(text, read_drawn(text, face, size)) for text in texts]
            right = sum(len(matches(text, said)) - max(len(said) - len(text), 0) for text, said in pairs)
            row.append(f"{100 * right / (RANDOM_LINES * RANDOM_LENGTH):.1f}")
        rows.append(row)
    return table(["Face", *(f"Right at {size} px, %" for size in SIZES)], rows)


def main(data: Path | None) -> None:
    if data is None:
        raise SystemExit("the report on reading needs --data, the evaluation set")
    score = scorer(data)
    peaks = memory()  # First, while this process is still small.
    pages = real_pages(data, score)
    lines, readings = real_lines(data, score)
    cases = common.score(data, "cases")
    version = run("tesseract", "--version").output.split()[1]
    write(
        "reading",
        f"""
# Reading Korean

Made by `python -m reports reading --data DIR` on {hardware()}, beside Tesseract {version}. The real pages come from
[the evaluation set](README.md#the-evaluation-set). [Another report](hanja_and_handwriting.md) measures Hanja and
handwriting character by character.

## Lines

These are read with `docsort read --line`. The digital lines are cut from PDFs at 200 dpi, and their truth is the PDF's
text layer. The scan lines are cut from scans and photographs, and are model-labelled. CER is the character error rate:
the characters that must be inserted, deleted or replaced, as a share of the true ones.

{lines}

## Pages of prose

These are pages of PDFs at 200 dpi, read with `docsort read --jobs 1`; the time includes start-up. Recall is the
share of the true pairs of neighbouring syllables that were read, and F1 is its harmonic mean with precision. The truth
is the PDF's text layer, so words that are rightly read from an embedded map, chart or logo lower F1.

{pages}

## Harder pages

A page's score is the harmonic mean of two shares: of the pairs of characters within true words that were read, and of
the characters read that are true. The table gives the mean over each kind's pages. The truth is the PDF's text layer,
or model-labelled for the images.

{hard_pages(data)}

The evaluation set also has small drawn pages of kinds on which text is easily lost, such as dotted leaders, seals and
show-through. Of the {cases["classify_n"]} that test classifying, {cases["classify"]:.0f}% are right. Of the
{cases["read_n"]} that test reading, {cases["read"]:.0f}% have every digit right and at most one slip in 50 characters.

## Memory

{peaks}

## Random syllables in unseen fonts

No network was trained on the Baekmuk faces. For each face and size there are {RANDOM_LINES} lines of {RANDOM_LENGTH}
syllables, drawn uniformly from all that the face has. The sizes are those of 10-point type at 150, 200 and 300 dpi.

{unseen_fonts()}

## Confidence

This table groups the words and the lines of the first section by their confidence, without regard to spaces. A word is
wrong when any of its characters is.

{confidence_bands(score, readings)}
""",
    )
