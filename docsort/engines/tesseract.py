"""The Tesseract program, which is optional.

It is started once for all the lines that need the same models, which go to it as the pages of one TIFF. Pictures
and text pass through pipes, so that nothing of a private page is ever written to disk.
"""

import io
import os
import shutil
import signal
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image

from docsort.engines.interface import Engine
from docsort.engines.tesseract_output import parse_words
from docsort.types import DocsortError, Gray
from recognizer.types import Character

_ONE_LINE = "13"  # The mode of page segmentation that takes a picture for one line as it is.
_INK = 160
_PADDING = 4  # Pixels, like the next.
_WORD_GAP = 9
_LISTING_SECONDS = 30
_WINDOWS_HOMES = ("$ProgramFiles", "${ProgramFiles(x86)}", "$LOCALAPPDATA/Programs", "$LOCALAPPDATA")


@dataclass(frozen=True)
class Tesseract(Engine):
    """It is stopped after `seconds`."""

    models: tuple[str, ...]
    seconds: float | None = None

    name = "tesseract"
    height, text_height, margin = 50, 36, 36
    sure, least = 0.6, 0.15
    needs_even_light = True

    def read(self, strips: Sequence[Gray]) -> list[list[Character]]:
        spans = [_inked(strip, self.margin) for strip in strips]
        first, *others = (Image.fromarray(strip[:, span]) for strip, span in zip(strips, spans, strict=True))
        pages = io.BytesIO()
        first.save(pages, "TIFF", save_all=True, append_images=others, dpi=(300, 300))
        # Settings, not the files `tsv` and `txt`, which a user's own folder of models seldom has.
        words = ["stdin", "stdout", "-l", "+".join(self.models), "--psm", _ONE_LINE]
        words += ["-c", "tessedit_create_tsv=1", "-c", "tessedit_create_txt=1"]
        try:
            done = _run(words, pages.getvalue(), self.seconds)
        except subprocess.TimeoutExpired:
            raise DocsortError("Tesseract took too long; raise --max-seconds to wait longer") from None
        if done.returncode:
            raise DocsortError(f"Tesseract {_failure(done)}; install it and its models again")
        return parse_words(
            done.stdout.decode(errors="replace"), [span.start for span in spans], self.text_height
        )


def _inked(strip: Gray, margin: int) -> slice:
    """The columns of the line's own words, whole even where one runs on into the margin.

    Tesseract would make a full stop or a quotation mark out of blank paper at either end.
    """
    columns = np.flatnonzero(strip.min(axis=0) < _INK)
    words = np.split(columns, np.flatnonzero(np.diff(columns) > _WORD_GAP) + 1)
    own = [
        word
        for word in words
        if len(word) and word[-1] > margin / 2 and word[0] < strip.shape[1] - margin / 2
    ]
    return (
        slice(max(int(own[0][0]) - _PADDING, 0), int(own[-1][-1]) + 1 + _PADDING) if own else slice(0, None)
    )


def installed_models() -> frozenset[str] | None:
    """None when Tesseract itself is missing."""
    try:
        listing = _run(["--list-langs"], b"", _LISTING_SECONDS).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    _heading, *names = os.fsdecode(listing).splitlines() or [""]
    return frozenset(name.strip().replace("\\", "/") for name in names)


def _run(words: Sequence[str], given: bytes, seconds: float | None) -> subprocess.CompletedProcess[bytes]:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # Pages already run in parallel.
    return subprocess.run(
        [_program(), *words], input=given, capture_output=True, env=environment, timeout=seconds
    )


def _program() -> str:
    """The installer for Windows does not put Tesseract on the PATH."""
    folders = (os.path.expandvars(f"{home}/Tesseract-OCR") for home in _WINDOWS_HOMES)
    places = [*os.get_exec_path(), *(folder for folder in folders if not folder.startswith("$"))]
    return shutil.which("tesseract", path=os.pathsep.join(places)) or "tesseract"


def _failure(done: subprocess.CompletedProcess[bytes]) -> str:
    """Tesseract prints its banner and its progress on stderr too, so only a line that tells of an error counts."""
    if done.returncode < 0:
        return f"crashed ({signal.strsignal(-done.returncode)})"
    said = done.stderr.decode(errors="replace").splitlines()
    complaints = (line.strip() for line in said if "error" in line.lower() or "fail" in line.lower())
    return f"failed ({next(complaints, f'exit status {done.returncode}')})"
