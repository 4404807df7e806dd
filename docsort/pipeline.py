"""A page's way through docsort: its lines, then script and turn, then language or text.

Each stage is imported on demand, because start-up time is most of what one page costs.
"""

from dataclasses import replace

from docsort.layout import Layout
from docsort.routing import route
from docsort.types import Gray, Method, Options, Page, PageResult, Status


def analyse(page: Page, options: Options) -> PageResult:
    """Classify a page, and read its Korean lines if the options ask for that."""
    if options.method is Method.CLASSIC:
        from docsort.classic import classify
    else:
        from docsort.auto import classify

    result = _routed(page, classify(page, options), options)
    return read_classified(page, result, options) if options.read else result


def read_classified(page: Page, result: PageResult, options: Options) -> PageResult:
    """Add the lines of a page to the `result` that `analyse` gave for it."""
    from docsort.layout.detector import detect_page

    if result.status is Status.NO_TEXT:
        return replace(result, lines=())
    gray, layout = detect_page(page)
    return _read(page, gray, layout, result, options)


def read_page(page: Page, options: Options) -> PageResult:
    """Read a page. Its script and turn are told from the same lines that are read."""
    from docsort.auto import decide, sample_layout
    from docsort.layout.detector import detect_page

    gray, layout = detect_page(page)
    result = _routed(page, decide(page, sample_layout(gray, layout), options), options)
    if result.status is Status.NO_TEXT:
        return replace(result, lines=())
    return _read(page, gray, layout, result, options)


def _read(page: Page, gray: Gray, layout: Layout, result: PageResult, options: Options) -> PageResult:
    from docsort.layout.regions import find_regions
    from docsort.reading import read_lines
    from docsort.structure import arrange

    regions = find_regions(gray, layout, result)
    return arrange(result, read_lines(page, regions, result, options), regions)


def _routed(page: Page, result: PageResult, options: Options) -> PageResult:
    return replace(result, size=page.size, dpi=page.dpi, ocr=route(result, options.routes))
