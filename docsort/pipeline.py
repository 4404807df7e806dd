"""A page's way through docsort: its lines, their scripts and turns, their text, and the document that they make.

Each stage is imported on demand, because start-up time is most of what one page costs.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from importlib import import_module

from docsort.corrections import corrected
from docsort.layout.hue import with_hue_as_tone
from docsort.routing import route
from docsort.types import Line, Method, Options, Page, PageResult, Status

Pick = Callable[[Sequence[Line]], Sequence[Line]]
"""Chooses which of the lines that were found are read. They are in the pixels of the page as loaded."""

_GLIMPSE = 0.125  # The scale at which a page is cheapest to decode.


def analyse(page: Page, options: Options) -> PageResult:
    """Classify a page, and read it if the options ask for that."""
    if options.read:
        return read_page(page, options)
    if options.method is Method.CLASSIC:
        from docsort.classic import classify
    else:
        from docsort.auto import classify

    result = classify(page, options)
    if result.status is Status.NO_TEXT and (toned := with_hue_as_tone(page, page.decode(_GLIMPSE))):
        result = classify(toned, options)
    return _finished(page, result, options)


def read_page(page: Page, options: Options, pick: Pick | None = None) -> PageResult:
    """Read a page. Its script and turn are told from the same lines that are read."""
    from docsort.auto import decide, sample_layout
    from docsort.language.text import name_languages
    from docsort.layout.detector import detect_page
    from docsort.layout.regions import find_regions
    from docsort.reading import read_lines
    from docsort.structure import arrange

    gray, layout = detect_page(page)
    wanted = layout
    if pick:
        zoom = page.size[0] / gray.shape[1]
        found = {line.scaled(zoom): line for line in layout.lines}
        wanted = layout._replace(lines=tuple(found[line] for line in pick(list(found))))
        if layout.lines and not wanted.lines:
            return PageResult(
                page.path, page.number, Status.OK, lines=(), blocks=(), size=page.size, dpi=page.dpi
            )
    if options.method is Method.CLASSIC:
        result = analyse(page, replace(options, read=False))
    else:
        result = _finished(page, decide(page, sample_layout(gray, layout), options).result, options)
    if result.status is Status.NO_TEXT:
        return replace(result, lines=(), blocks=())
    regions = find_regions(gray, wanted, result)
    result, read = read_lines(regions, result, options)
    spines, lines = [spine for spine, _ in read], tuple(line for _, line in read)
    result = _finished(page, name_languages(replace(result, lines=lines), options), options)
    return arrange(result, list(zip(spines, result.lines or (), strict=True)), regions)


def import_reading_stages() -> None:
    """Spares each worker that is forked afterwards from importing them."""
    for stage in ("auto", "language.text", "layout.detector", "reading", "structure"):
        import_module(f"docsort.{stage}")


def _finished(page: Page, result: PageResult, options: Options) -> PageResult:
    result = corrected(replace(result, size=page.size, dpi=page.dpi), options)
    return replace(result, ocr=route(result, options.routes))
