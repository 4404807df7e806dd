"""One page's way through the pipeline, or one syllable's through an engine, as a page of pictures."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

import recognizer
from docsort import pipeline
from docsort.auto.method import MIN_CONFIDENCE, Decision, decide
from docsort.auto.search import sample_page
from docsort.classic import category, method
from docsort.classic.centres import distances
from docsort.classic.evidence import Evidence
from docsort.classic.strips import HEIGHT
from docsort.language.candidates import allowed_labels
from docsort.layout import finder
from docsort.model_file import ClassicModel
from docsort.reporting.blocks import shown_blocks
from docsort.reporting.html import data_uri, render, shrunk
from docsort.reporting.sample import likeliest_languages, shown_pieces
from docsort.reporting.wording import writing
from docsort.types import Box, Direction, Gray, Label, Method, Options, Page, PageResult
from recognizer.engines import IMAGE_ENGINES
from recognizer.types import Candidate, Figure, Ink

SHOWN_STRIPS = 6
SHOWN_LINES = 200
PAGE_PIXELS = 1000  # The longer side of a picture of the page.
UPRIGHT_PIXELS = 1600
CROP_HEIGHT = 48
CROP_LENGTH = 1600


def explain_page(page: Page, options: Options) -> str:
    gray = page.decode(1)
    trace = finder.trace(gray)
    evidence = Evidence(gray, trace.layout)
    # The answer is that of `classify`, which may look at less of the page than reading does.
    result, read = pipeline.analyse(page, options), pipeline.read_page(page, options)
    turn = result.rotate or 0
    classic_options = replace(options, among=allowed_labels(options) - {Label.OTHER})
    model = method.chosen_model(options)
    decision = decide(page, sample_page(page), options) if options.method is Method.AUTO else Decision(result)
    context = {
        "pieces": shown_pieces(decision, page.size[0]),
        "languages": likeliest_languages(decision),
        "guess": writing(result.label, result.script, result.language),
        "threshold": _threshold(options),
        "upright": data_uri(np.rot90(_within(gray, UPRIGHT_PIXELS, UPRIGHT_PIXELS), -turn // 90), "JPEG"),
        "upright_size": page.size[::-1] if turn % 180 else page.size,
        "blocks": shown_blocks(read.blocks or (), page.size, turn),
        "line_count": len(read.lines or ()),
        "page": page,
        "method": options.method,
        "result": result,
        "classic": method.conclude(page, evidence, classic_options),
        "evidence": evidence,
        "scan": data_uri(_within(gray, PAGE_PIXELS, PAGE_PIXELS), "JPEG"),
        "filtered": _stage(trace.filtered, trace.layout.direction),
        "smoothed": _stage(trace.smoothed, trace.layout.direction),
        "strips": list(islice(evidence.strips(), SHOWN_STRIPS)),
        "units": [
            (unit, category.main_peaks(unit.profile), category.judge(unit)[1]) for unit in evidence.units
        ],
        "marked": evidence.lines[:SHOWN_STRIPS],
        "plot": _plot(evidence, model) if evidence.cell_count else None,
        "lines": [(line, _crop(gray, line.box, read)) for line in (read.lines or ())[:SHOWN_LINES]],
        "picture_of": lambda strip: data_uri(255 - strip.ink),
        "height": HEIGHT,
        "letter_heights": category.LETTER_HEIGHTS,
    }
    return render("explain.html", context)


def explain_image(page: Page, engine: str) -> str:
    gray = page.decode(1)
    candidates = recognizer.recognize(gray, engine) if engine in IMAGE_ENGINES else None
    return _engine_page(page.path, engine, recognizer.explain(gray, engine), candidates)


def explain_ink(name: str, strokes: Ink, engine: str) -> str:
    figures = recognizer.explain_ink(strokes, engine)
    return _engine_page(name, engine, figures, recognizer.recognize_ink(strokes, engine))


def _engine_page(
    name: str, engine: str, figures: Sequence[Figure], candidates: Sequence[Candidate] | None
) -> str:
    context = {"name": name, "engine": engine, "figures": figures, "candidates": candidates}
    return render("explain_engine.html", context)


def _threshold(options: Options) -> float | None:
    """None where the classic method goes by rules of its own."""
    if options.min_confidence is None and options.method is Method.AUTO:
        return MIN_CONFIDENCE
    return options.min_confidence


def _stage(picture: Gray, direction: Direction) -> str:
    """The line finder works on the transpose of a page whose lines run down, which would show mirrored."""
    as_on_page = np.ascontiguousarray(picture.T) if direction is Direction.VERTICAL else picture
    return data_uri(_within(as_on_page, PAGE_PIXELS, PAGE_PIXELS))


def _plot(evidence: Evidence, model: ClassicModel) -> dict[str, object]:
    """The page's vector, the centres, and for each feature a round end for its axis."""
    points = np.vstack([evidence.vector, *model.centres.values()])
    return {
        "vector": evidence.vector.tolist(),
        "model": model,
        "distances": distances(evidence.vector, model.centres),
        "nearest": points[1 + np.linalg.norm(points[1:] - points[0], axis=1).argmin()].tolist(),
        "ends": (20 * (points.max(axis=0).clip(0) // 20 + 1)).astype(int).tolist(),
    }


def _crop(gray: Gray, box: Box, result: PageResult) -> str:
    """A line as it stands on the upright page. A column is laid on its side to fit the table."""
    left, top = min(box.left, gray.shape[1] - 1), min(box.top, len(gray) - 1)
    crop = gray[top : max(box.bottom, top + 1), left : max(box.right, left + 1)]
    crop = np.rot90(crop, -(result.rotate or 0) // 90)
    if len(crop) > 2 * crop.shape[1]:
        crop = np.rot90(crop)
    return data_uri(_within(np.ascontiguousarray(crop), CROP_LENGTH, CROP_HEIGHT), "JPEG")


def _within(gray: Gray, width: int, height: int) -> Gray:
    return shrunk(gray, min(width / gray.shape[1], height / len(gray)))
