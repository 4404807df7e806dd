"""Results as the records that docs/records.md describes."""

from dataclasses import asdict

from docsort.batch.documents import DocumentResult
from docsort.output.text import blocks_of
from docsort.types import Block, Cell, PageResult, TextLine

DECIMALS = 4

PAGE_FIELDS = (
    "path", "page", "status", "label", "script", "confidence", "language", "language_confidence", "languages",
    "rotate", "direction", "scripts", "ocr.tesseract", "ocr.paddleocr", "ocr.easyocr", "ocr.rapidocr", "corrected",
    "reason",
)  # fmt: skip
DOCUMENT_FIELDS = (*PAGE_FIELDS, "pages", "disagreeing", "unreadable")


def as_record(result: PageResult) -> dict[str, object]:
    """A result as plain dicts, lists, strings and numbers, as `--format jsonl` prints it."""
    ocr = result.ocr
    record: dict[str, object] = {
        "path": result.path,
        "page": result.page,
        "status": result.status.value,
        "label": result.label and result.label.value,
        "script": result.script and result.script.value,
        "confidence": _rounded(result.confidence),
        "language": result.language,
        "language_confidence": _rounded(result.language_confidence),
        "languages": list(result.languages),
        "rotate": result.rotate,
        "direction": result.direction and result.direction.value,
        "scripts": {script.value: _rounded(share) for script, share in result.scripts.items()},
        "ocr": ocr and asdict(ocr) | {"easyocr": ocr.easyocr and list(ocr.easyocr)},
        "corrected": result.corrected,
        "reason": result.reason,
    }
    if isinstance(result, DocumentResult):
        record["pages"] = len(result.pages)
        record["disagreeing"] = list(result.disagreeing)
        record["unreadable"] = list(result.unreadable)
    if result.text is not None:
        record["text"] = result.text
    if result.lines is not None:
        record["doubtful"] = result.doubtful
        record["size"] = result.size and list(result.size)
        record["lines"] = [line_record(line) for line in result.lines]
        record["blocks"] = [_block_record(block) for block in blocks_of(result)]
    return record


def _block_record(block: Block) -> dict[str, object]:
    record: dict[str, object] = {"type": block.type.value, "box": list(map(int, block.box))}
    if block.cells:
        return record | {"cells": [_cell_record(cell) for cell in block.cells]}
    return record | {"text": block.text or ""} | ({"level": block.level} if block.level else {})


def _cell_record(cell: Cell) -> dict[str, object]:
    place = {"row": cell.row, "column": cell.column, "rows": cell.rows, "columns": cell.columns}
    return {**place, "text": cell.text, "box": list(map(int, cell.box))}


def line_record(line: TextLine) -> dict[str, object]:
    return {
        "box": list(map(int, line.box)),
        "script": line.script and line.script.value,
        "language": line.language,
        "engine": line.engine,
        "text": line.text,
        "confidence": _rounded(line.confidence),
        "words": [
            {"box": list(map(int, word.box)), "text": word.text, "confidence": _rounded(word.confidence)}
            for word in line.words
        ],
    }


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), DECIMALS)
