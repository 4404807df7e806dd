"""Runs the Tesseract program, and says how to install what it lacks."""

import os
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from docsort.searchable.models import script_of_model
from docsort.searchable.tesseract_output import parse_lines
from docsort.types import DocsortError, Gray, TextLine

PROGRAM = "tesseract"

_LISTING_SECONDS = 30
_DEBIAN_SCRIPTS = {"Fraktur": "frak", "Hangul": "hang", "Vietnamese": "viet"}


@cache
def installed() -> frozenset[str] | None:
    """The names of the installed models; None when Tesseract itself is missing."""
    try:
        done = subprocess.run([PROGRAM, "--list-langs"], capture_output=True, timeout=_LISTING_SECONDS)
    except (OSError, subprocess.TimeoutExpired):
        return None
    _heading, *names = os.fsdecode(done.stdout).splitlines() or [""]
    return frozenset(name.strip().replace("\\", "/") for name in names)


def packages(models: Iterable[str]) -> list[str]:
    """Debian's and Ubuntu's package for each model, or for `PROGRAM`."""

    def package(model: str) -> str:
        if model == PROGRAM:
            return "tesseract-ocr"
        name = model.removeprefix("script/")
        if name[0].isupper():  # A model for a whole script, packaged under the script's ISO code.
            script, _, vertical = name.partition("_")
            code = _DEBIAN_SCRIPTS.get(script) or script_of_model(script) or script
            name = f"script-{code}" + (f"-{vertical}" if vertical else "")
        return f"tesseract-ocr-{name.lower().replace('_', '-')}"

    return sorted(set(map(package, models)))


def read(gray: Gray, models: Sequence[str], dpi: float | None, seconds: float) -> tuple[TextLine, ...]:
    """The lines of an upright page. Without a `dpi`, Tesseract estimates one from the text."""
    picture = b"P5 %d %d 255\n" % gray.shape[::-1] + gray.tobytes()
    with tempfile.TemporaryDirectory(prefix="docsort-") as folder:
        output = Path(folder, "page")
        command = [PROGRAM, "stdin", str(output), "-l", "+".join(models)]
        command += ["--dpi", str(round(dpi))] if dpi else []
        # Settings, not the files `hocr` and `txt`, which a user's own folder of models seldom has.
        command += ["-c", "tessedit_create_hocr=1", "-c", "tessedit_create_txt=1"]
        environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # Pages already run in parallel.
        try:
            done = subprocess.run(
                command, input=picture, capture_output=True, env=environment, timeout=seconds
            )
        except subprocess.TimeoutExpired:
            raise DocsortError("Tesseract took too long; raise --max-seconds to wait longer") from None
        if done.returncode or not output.with_suffix(".hocr").exists():
            complaint = done.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise DocsortError(f"Tesseract failed ({complaint or f'exit status {done.returncode}'})")
        hocr, text = (
            output.with_suffix(suffix).read_text("utf-8", "replace") for suffix in (".hocr", ".txt")
        )
    return parse_lines(hocr, text)
