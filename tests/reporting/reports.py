"""Made-up answers, and what the tests of reports share."""

import csv
import os

from click.testing import CliRunner

from docsort.cli import cli
from docsort.labels.names import parse_truth
from docsort.types import Correction, PageResult, Status

ODD_NAME = "=1+1 <img src=x onerror=alert(1)> [red]\x1b[2J" + os.fsdecode(b"\xff") + ".png"
ODD_SHOWN = r"=1+1 <img src=x onerror=alert(1)> [red]\u001b[2J\udcff.png"


def docsort(*words):
    return CliRunner().invoke(cli, [*map(str, words), "--jobs", "1"], catch_exceptions=False)


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def truth(name, rotate=None):
    return Correction(*parse_truth(name), rotate)


def answer(name, path="gone.png", confidence=0.999, language_confidence=None, rotate=0, status=Status.OK):
    """The answer for a page in the language or script `name`."""
    label, script, language = parse_truth(name)
    return PageResult(
        str(path),
        1,
        status,
        label,
        script,
        confidence,
        rotate,
        languages=(language,) if language else (),
        language_confidence=(language_confidence or confidence) if language else None,
    )
