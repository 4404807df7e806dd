"""The records of `docsort syllable` and `docsort ink`."""

import heapq
from collections.abc import Iterable, Sequence

from docsort.output.formats import Record
from docsort.types import DocsortError, Page
from recognizer import engines
from recognizer.hangeul import jamo
from recognizer.pen.ink import InkLine
from recognizer.types import Candidate

DIGITS = 4
UNREAD = "\ufffd"
"""Stands in a row's text for a box that holds something other than Hangeul."""


def syllable_records(pages: Sequence[Page], engine: str, top: int, cells: int | None) -> list[Record]:
    if cells:
        return [_cells_record(page, engine, top, cells) for page in pages]
    found = engines.recognize_many((page.decode(1) for page in pages), engine, top)
    return [
        _answer({"path": page.path, "page": page.number}, candidates)
        for page, candidates in zip(pages, found, strict=True)
    ]


def _cells_record(page: Page, engine: str, top: int, cells: int) -> Record:
    """The record's own candidates are readings of the whole row."""
    try:
        row = engines.recognize_cells(page.decode(1), cells, engine, top)
    except ValueError as error:
        raise DocsortError(f"{error}; give --cells the number of boxes in the row") from None
    boxes = [
        {
            "left": cell.left,
            "right": cell.right,
            "empty": cell.empty,
            "candidates": candidate_records(cell.candidates),
        }
        for cell in row
    ]
    return {**_answer({"path": page.path, "page": page.number}, _row_readings(row, top)), "cells": boxes}


def ink_record(line: InkLine, path: str, engine: str, top: int) -> Record:
    where = {"path": path, "line": line.number}
    if line.error:
        return error_record(where, line.error)
    return _answer(where, engines.recognize_ink(line.strokes, engine, top))


def error_record(where: Record, reason: str) -> Record:
    return {**where, "status": "error", "candidates": [], "reason": reason}


def candidate_records(candidates: Iterable[Candidate]) -> list[Record]:
    return [
        {
            "text": candidate.text,
            "score": float(f"{candidate.score:.{DIGITS}g}"),
            "jamo": [part for letter in candidate.text.replace(" ", "") for part in jamo.split(letter)],
        }
        for candidate in candidates
    ]


def _answer(where: Record, candidates: Sequence[Candidate]) -> Record:
    status, reason = ("ok", None) if candidates else ("no_text", "no Hangeul was recognised")
    return {**where, "status": status, "candidates": candidate_records(candidates), "reason": reason}


def _row_readings(row: Sequence[engines.CellReading], top: int) -> list[Candidate]:
    """An empty box is a space between syllables, and nothing at either end."""
    if not any(cell.candidates for cell in row):
        return []
    readings = [Candidate("", 1.0)]
    for cell in row:
        choices = cell.candidates or [Candidate(" " if cell.empty else UNREAD, 1.0)]
        longer = (Candidate(a.text + b.text, a.score * b.score) for a in readings for b in choices)
        readings = heapq.nlargest(top, longer, key=lambda reading: reading.score)
    return [Candidate(reading.text.strip(), reading.score) for reading in readings]
