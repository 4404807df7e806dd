"""`tests/run` on a machine that is not Debian."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_only_tests_that_need_a_missing_program_are_skipped(tmp_path):
    (tmp_path / "test_pdf.py").write_text(
        "import subprocess\ndef test_it(): subprocess.run(['pdftotext', '-v'])"
    )
    (tmp_path / "test_sums.py").write_text("def test_right(): assert 1 < 2\ndef test_wrong(): assert 2 < 1")
    bare = os.environ | {
        "PATH": str(tmp_path),
        "PYTHONPATH": str(ROOT),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    command = [sys.executable, "-m", "pytest", "-p", "tests.prerequisites", "-rs", "-q"]
    said = subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed, 1 skipped" in said
    assert "needs poppler-utils" in said
    assert "tesseract-ocr" in said.partition("install what Debian calls")[2]
