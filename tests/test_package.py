"""docsort does its main job when installed outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    return subprocess.run(
        command, cwd=cwd, check=True, capture_output=True, encoding="utf8", timeout=240
    ).stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT, cwd=folder)
    return next(folder.glob("*.whl"))


def read_sample_after_installing(requirement, folder):
    """The dependencies are borrowed from this environment; a .pth file does not bring its checkout along."""
    venv.create(folder / "venv", symlinks=True)
    python = folder / "venv/bin/python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", requirement, cwd=folder)
    (next(folder.glob("venv/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert run(python, "-I", "-c", "import docsort; print(docsort.__file__)", cwd=folder).startswith(
        str(folder)
    )
    shutil.copy(ROOT / "docs/samples/korean.jpg", folder)
    return json.loads(
        run(folder / "venv/bin/docsort", "classify", "--read", "--format=jsonl", "korean.jpg", cwd=folder)
    )


def assert_read_as_korean(record):
    assert (record["status"], record["label"]) == ("ok", "korean")
    prose = json.loads((ROOT / "datasets/sample_prose.json").read_text(encoding="utf8"))["ko"]
    assert "".join(prose[0].split())[:10] in "".join(record["text"].split())


def test_wheel_is_small_typed_and_holds_only_the_two_packages(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"docsort", "recognizer"}
    assert {"docsort/py.typed", "recognizer/py.typed", "docsort/output/blocks.ttf"} <= set(names)
    assert wheel.stat().st_size < 25_000_000


def test_installed_from_a_wheel(wheel, tmp_path):
    assert_read_as_korean(read_sample_after_installing(wheel, tmp_path))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_installed_from_a_git_url(tmp_path):
    assert_read_as_korean(read_sample_after_installing(f"git+{ROOT.as_uri()}", tmp_path))
