"""Results as the records that docs/records.md describes."""

from dataclasses import asdict

from docsort.batch.documents import DocumentResult
from docsort.types import PageResult, TextLine

DECIMALS = 4

PAGE_FIELDS = (
    "path", "page", "status", "label", "script", "language", "confidence", "rotate", "direction", "scripts",
    "ocr.tesseract", "ocr.paddleocr", "ocr.easyocr", "reason",
)  # fmt: skip
DOCUMENT_FIELDS = (*PAGE_FIELDS, "pages", "disagreeing", "unreadable")
# CSV columns keep their places from version to version, so these come after all the others, `text` included.
LATER_FIELDS = ("language_confidence", "languages")


def as_record(result: PageResult) -> dict[str, object]:
    """A result as plain dicts, lists, strings and numbers, as `--format jsonl` prints it."""
    ocr = result.ocr
    record: dict[str, object] = {
        "path": result.path,
        "page": result.page,
        "status": result.status.value,
        "label": result.label and result.label.value,
        "script": result.script and result.script.value,
        "language": result.language,
        "confidence": _rounded(result.confidence),
        "rotate": result.rotate,
        "direction": result.direction and result.direction.value,
        "scripts": {script.value: _rounded(share) for script, share in result.scripts.items()},
        "ocr": ocr and asdict(ocr) | {"easyocr": ocr.easyocr and list(ocr.easyocr)},
        "reason": result.reason,
        "language_confidence": _rounded(result.language_confidence),
        "languages": list(result.languages),
    }
    if isinstance(result, DocumentResult):
        record["pages"] = len(result.pages)
        record["disagreeing"] = list(result.disagreeing)
        record["unreadable"] = list(result.unreadable)
    if result.text is not None:
        record["text"] = result.text
    if result.lines is not None:
        record["size"] = result.size and list(result.size)
        record["lines"] = [line_record(line) for line in result.lines]
    return record


def line_record(line: TextLine) -> dict[str, object]:
    return {
        "box": list(map(int, line.box)),
        "script": line.script and line.script.value,
        "text": line.text,
        "confidence": _rounded(line.confidence),
        "words": [
            {"box": list(map(int, word.box)), "text": word.text, "confidence": _rounded(word.confidence)}
            for word in line.words
        ],
    }


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), DECIMALS)
