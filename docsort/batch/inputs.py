"""The inputs that a program may pass: paths, bytes, open files and pixels."""

import io
import os
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import BinaryIO, cast

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from docsort.batch.runner import Batch, Outcome, run_batch
from docsort.batch.tasks import Failure
from docsort.batch.work import Work
from docsort.loading import Source, walk
from docsort.loading.images import page_of_pixels
from docsort.types import DocsortError, PageResult

FilePath = str | os.PathLike[str]
Pixels = NDArray[np.generic] | Image.Image
OneInput = FilePath | bytes | BinaryIO | Pixels
"""A file or a folder, a file's bytes, an open file, or one page's pixels (grey, RGB or RGBA)."""
Input = OneInput | Iterable[OneInput]

IN_MEMORY = "-"
_ONE_INPUT = str, os.PathLike, bytes, bytearray, memoryview, np.ndarray, Image.Image


def each_input(source: Input) -> Iterable[OneInput]:
    is_one = isinstance(source, _ONE_INPUT) or hasattr(source, "read") or not isinstance(source, Iterable)
    return cast(Iterable[OneInput], [source] if is_one else source)


def run_inputs(work: Work, source: Input, batch: Batch) -> Iterator[Outcome[PageResult]]:
    """Pixels are worked on in this thread: sending them to a worker would cost about as much."""
    for are_pixels, run in groupby(
        each_input(source), lambda item: isinstance(item, np.ndarray | Image.Image)
    ):
        if are_pixels:
            yield from (_run_on_pixels(work, cast(Pixels, pixels), batch) for pixels in run)
        else:
            yield from run_batch(work, chain.from_iterable(map(_files, run)), batch)


def _run_on_pixels(work: Work, pixels: Pixels, batch: Batch) -> Outcome[PageResult]:
    try:
        return Outcome(work(page_of_pixels(pixels, IN_MEMORY, batch.loading)), ends_file=True)
    except DocsortError as error:
        return Outcome(Failure(IN_MEMORY, None, str(error)), ends_file=True)


def _files(item: object) -> Iterable[str | Source]:
    if isinstance(item, str | os.PathLike):
        return walk([item])
    if isinstance(item, bytes | bytearray | memoryview):
        return [Source(IN_MEMORY, bytes(item))]
    if isinstance(item, io.TextIOBase):
        raise DocsortError('the file is open as text; open it with "rb"')
    if not hasattr(item, "read"):
        raise DocsortError(
            f"{type(item).__name__} is not an input; pass a path, bytes, an open file, an array or a Pillow image"
        )
    return [_open_file(cast(BinaryIO, item))]


def _open_file(file: BinaryIO) -> Source:
    """All of the file, wherever it stands: a buffer that has just been written stands at its end."""
    name = getattr(file, "name", None)
    try:
        if hasattr(file, "seekable") and file.seekable():
            file.seek(0)
        return Source(name if isinstance(name, str) else IN_MEMORY, file.read())
    except ValueError as error:
        raise DocsortError(
            f'the file cannot be read ({error}); open it with "rb", and keep it open'
        ) from error
