"""A page's way through docsort: decide its script, route it, and read it."""

from dataclasses import replace

from docsort.routing import route
from docsort.types import Method, Options, Page, PageResult


def analyse(page: Page, options: Options) -> PageResult:
    """Classify a page, and read its Korean lines if the options ask for that."""
    result = _classify(page, options)
    return read_classified(page, result, options) if options.read else result


def read_page(page: Page, options: Options) -> PageResult:
    """Read a page that is taken to be Korean."""
    from docsort import reading

    # Most pages are plainly upright, and need no classifier to say so.
    if upright := reading.read_upright(page, options):
        return replace(upright, ocr=route(upright, options.routes))
    return read_classified(page, _classify(page, options), options)


def _classify(page: Page, options: Options) -> PageResult:
    # Each method is imported on demand: start-up time is most of what one page costs.
    if options.method is Method.CLASSIC:
        from docsort.classic import classify
    else:
        from docsort.auto import classify

    result = classify(page, options)
    return replace(result, size=page.size, ocr=route(result, options.routes))


def read_classified(page: Page, result: PageResult, options: Options) -> PageResult:
    """Add the lines of a page to the `result` that `analyse` gave for it."""
    from docsort import reading

    return reading.read_page(page, result, options)
