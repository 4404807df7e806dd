"""A pytest plugin for machines that lack some of tests/apt-packages.txt. `tests/run` loads it away from Debian.

Every test is tried. One that fails is skipped instead if its file or its traceback names something that is missing.
"""

import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

_ROOT = Path(__file__).parents[1]
_PROGRAMS = {
    "chromium": ("chromium", "chromium|playwright"),
    "ghostscript": ("gs", "ghostscript|ocrmypdf"),
    "git": ("git", r"\bgit\b"),
    "poppler-utils": ("pdftotext", "pdfto|pdfinfo|pdfimages|pdffonts|poppler"),
    "tesseract-ocr": ("tesseract", "tesseract|ocrmypdf"),
    "unpaper": ("unpaper", "unpaper|--clean"),
}
_FONT_FOLDERS = {
    "fonts-baekmuk": ("truetype/baekmuk", "baekmuk"),
    "fonts-blankenburg": ("truetype/blankenburg", "blankenburg"),
    "fonts-dejavu-core": ("truetype/dejavu", "dejavu"),
    "fonts-noto-cjk": ("opentype/noto", "noto.*cjk"),
}
_NO_FONT = "cannot open resource"  # Pillow's words.


@cache
def missing() -> dict[str, str]:
    """What to install, and the pattern by which a test shows that it needs it."""
    absent = {package: signs for package, (program, signs) in _PROGRAMS.items() if not shutil.which(program)}
    for package, (folder, signs) in _FONT_FOLDERS.items():
        if not Path("/usr/share/fonts", folder).is_dir():
            absent[f"{package} (in /usr/share/fonts/{folder})"] = f"{signs}|{_NO_FONT}"
    if not (_ROOT / ".venv/pdfjs/node_modules/pdfjs-dist").is_dir():
        absent["npm"] = "pdfjs"
    if shutil.which("tesseract"):
        installed = subprocess.check_output(["tesseract", "--list-langs"], text=True).split()
        for pack in re.findall("tesseract-ocr-(.+)", (_ROOT / "tests/apt-packages.txt").read_text()):
            if (name := pack.replace("-", "_")) not in installed:
                absent[f"tesseract-ocr-{pack}"] = rf"\b{name}\b"
    return absent


def _excused(report, file):
    if report.failed and file.is_file():
        evidence = report.longreprtext + file.read_text(encoding="utf8")
        if needed := [name for name, signs in missing().items() if re.search(signs, evidence, re.IGNORECASE)]:
            report.outcome, report.longrepr = "skipped", (str(file), 0, f"needs {', '.join(needed)}")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _excused((yield), item.path)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _excused((yield), collector.path)


def pytest_terminal_summary(terminalreporter):
    if missing():
        terminalreporter.section("to run the skipped tests, install what Debian calls")
        terminalreporter.line("\n".join(missing()))
