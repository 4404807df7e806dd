"""Reads a page in any script: Korean with docsort's own reader, and the rest with Tesseract."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from docsort import pipeline
from docsort.output.geometry import believable_dpi, holds_centre, turned_lines, turned_size
from docsort.routing import installed_models, route, scripts_to_read
from docsort.searchable import tesseract
from docsort.types import DocsortError, Gray, Label, Options, Page, PageResult, Script, Status, TextLine

_HANGEUL = re.compile("[가-힣]")
_SURE_WORD = 0.8
_FEWEST_SYLLABLES = 4  # Of sure words, for an unsure page to count as Korean.
_KOREAN_SHARE = 0.3  # Of all that was read.
_CLEARLY_BETTER = 1.5
_LEAST_TESSERACT_DPI = 100  # Told less, it takes ordinary letters for noise or pictures.


@dataclass(frozen=True)
class Recognition:
    """`result.lines` is None when nothing could read the page, and `result.rotate` is the turn to give it.

    `missing` names the models to install, and `problem` says why text may be lacking otherwise.
    """

    result: PageResult
    missing: tuple[str, ...] = ()
    problem: str | None = None


def recognise(page: Page, options: Options, seconds: float) -> Recognition:
    """`seconds` is the time allowed to Tesseract."""
    result = pipeline.analyse(page, options)
    if result.status is Status.NO_TEXT:
        return Recognition(replace(result, rotate=0, lines=()))
    if korean := read_korean(page, result, options, seconds):
        return korean
    # A page is better left as it lies than turned on a doubtful guess.
    unread = result if result.status is Status.OK else replace(result, rotate=0)
    models, missing = _models(result, options)
    if not models:
        return Recognition(unread, missing, None if missing else _without_route(result))
    try:
        return Recognition(_read_with_tesseract(page, result, models, seconds), missing)
    except DocsortError as error:
        return Recognition(unread, missing, str(error))


def read_korean(page: Page, result: PageResult, options: Options, seconds: float) -> Recognition | None:
    """None for a page in another script, and when the user has routed Korean to Tesseract."""
    if options.routes.keys() & {Script.KOREAN, "ko"}:
        return None
    is_korean = result.label is Label.KOREAN
    if not (is_korean or result.status is Status.UNSURE):
        return None
    read = pipeline.read_classified(page, result, options)
    if not (result.status is Status.OK or _reads_as_korean(read.lines or ())):
        return None
    return _with_other_scripts(page, read, options, seconds)


def _reads_as_korean(lines: Sequence[TextLine]) -> bool:
    words = [word for line in lines for word in line.words]
    syllables = sum(len(_HANGEUL.findall(word.text)) for word in words if word.confidence >= _SURE_WORD)
    return syllables >= max(_FEWEST_SYLLABLES, _KOREAN_SHARE * sum(len(word.text) for word in words))


def _with_other_scripts(page: Page, read: PageResult, options: Options, seconds: float) -> Recognition:
    """Tesseract gets the lines of a Korean page that the reader left, where their script has a real share."""
    lines = read.lines or ()
    scripts = [s for s in scripts_to_read(read) if s not in (Script.KOREAN, Script.LATIN)]
    left = [line for line in lines if line.text is None and line.script in scripts]
    if not left:
        return Recognition(read)
    first, *others = dict.fromkeys(line.script for line in left if line.script)
    rest = replace(read, label=first.label, script=first, scripts=dict.fromkeys(others, 1.0))
    models, missing = _models(rest, options)
    try:
        found = _tesseract_lines(_showing_only(page, left), rest, models, seconds) if models else ()
    except DocsortError as error:
        return Recognition(read, missing, str(error))
    merged: list[TextLine] = []
    for line in lines:
        inside = [one for one in found if line in left and holds_centre(line.box, one.box)]
        merged += [replace(one, script=line.script) for one in inside] or [line]
        found = tuple(one for one in found if one not in inside)
    return Recognition(replace(read, lines=(*merged, *found)), missing)


def _showing_only(page: Page, lines: Sequence[TextLine]) -> Page:
    gray = page.decode(1)
    shown = np.full_like(gray, np.median(gray[::8, ::8]))
    for left, top, right, bottom in (line.box for line in lines):
        margin = min(right - left, bottom - top) // 5
        part = np.s_[max(top - margin, 0) : bottom + margin, max(left - margin, 0) : right + margin]
        shown[part] = gray[part]
    return replace(page, decode=lambda _scale: shown)


def _models(result: PageResult, options: Options) -> tuple[Sequence[str], tuple[str, ...]]:
    """The models to read with, and those to install.

    Without its main model a page is not read: text from another language's model would pass for right, and
    no search would find its words.
    """
    routed = route(result, options.routes)
    if not (routed and routed.tesseract):
        return (), ()
    wanted = routed.tesseract.split("+")
    if (installed := tesseract.installed()) is None:
        return (), (tesseract.PROGRAM, *wanted)
    models = installed_models(result, options.routes, installed)
    return () if wanted[0] in models.missing else models.chosen, models.missing


def _without_route(result: PageResult) -> str:
    script = result.script or Script.UNKNOWN
    return f"its script is not known; name a Tesseract model for it with --route {script}=MODEL"


def _read_with_tesseract(page: Page, result: PageResult, models: Sequence[str], seconds: float) -> PageResult:
    if result.status is Status.OK or not result.rotate:
        return replace(result, lines=_tesseract_lines(page, result, models, seconds))
    # An unsure page is turned only if that makes it read clearly better.
    turned, as_it_lies = (
        replace(guess, lines=_tesseract_lines(page, guess, models, seconds / 2))
        for guess in (result, replace(result, rotate=0))
    )
    return turned if _sure_letters(turned) > _CLEARLY_BETTER * _sure_letters(as_it_lies) else as_it_lies


def _sure_letters(result: PageResult) -> int:
    """Those of lines that stand upright on the turned page, since Tesseract reads sideways lines as well."""
    lines = (line for line in result.lines or () if (line.angle - (result.rotate or 0) + 45) % 360 < 90)
    return sum(len(word.text) for line in lines for word in line.words if word.confidence >= _SURE_WORD)


def _tesseract_lines(
    page: Page, result: PageResult, models: Sequence[str], seconds: float
) -> tuple[TextLine, ...]:
    turn = result.rotate or 0
    is_known = (
        page.dpi and page.dpi >= _LEAST_TESSERACT_DPI and page.dpi == believable_dpi(page.size, page.dpi)
    )
    lines = tesseract.read(turned_pixels(page, turn), models, page.dpi if is_known else None, seconds)
    on_page = turned_lines(lines, turned_size(page.size, turn), -turn)
    return tuple(replace(line, script=result.script) for line in on_page)


def turned_pixels(page: Page, degrees: int) -> Gray:
    """The page at its full size, turned clockwise."""
    return np.rot90(page.decode(1), -degrees // 90)
