"""The work that `classify` and `read` do on each page, checked once before a batch starts."""

from collections.abc import Callable
from functools import partial

from docsort.installation import check_installation
from docsort.types import DocsortError, Options, Page, PageResult

Work = Callable[[Page], PageResult]

ENGINES = ("neural", "graph")


def classifying(options: Options) -> Work:
    _check(options)
    from docsort import pipeline  # It needs `recognizer`, which has only now been checked.

    return partial(pipeline.analyse, options=options)


def reading(options: Options, *, line: bool) -> Work:
    """`line` takes each image as one line of text."""
    _check(options)
    if line:
        from docsort.reading import read_line

        return partial(read_line, options=options)
    from docsort import pipeline

    pipeline.import_reading_stages()
    return partial(pipeline.read_page, options=options)


def _check(options: Options) -> None:
    """A wrong call gets one error, not one for every page."""
    check_installation()
    if options.engine not in ENGINES:
        raise DocsortError(f"{options.engine!r} is not an engine; choose from {', '.join(ENGINES)}")
    if options.min_confidence is not None and not 0 <= options.min_confidence <= 1:
        raise DocsortError(f"the minimum confidence is {options.min_confidence}, and must be from 0 to 1")
    if options.model:
        from docsort.model_file import load_model

        load_model(options.model)
