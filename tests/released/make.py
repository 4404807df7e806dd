"""Store what a release of docsort leaves with its users, as test data for later versions.

Run it in a checkout of the release, so that the release is what gets imported:

    PYTHONPATH=. python PATH/TO/tests/released/make.py PATH/TO/tests/released/VERSION
"""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import docsort
from tests.drawing import draw_page

# The journal and the manifests hold absolute paths and times. The tests put their own folder in ROOT's place.
ROOT = "/archive"
MODIFIED = 1_700_000_000

# No shipped model agrees with these labels. Only the network's hidden features tell the two Korean faces apart.
KINDS = {
    "chinese": ("ja", False),
    "japanese": ("zh-Hans", False),
    "korean": ("ko", False),
    "other": ("ko", True),
}
PAGES_A_LABEL = 16
JOURNAL_OPTIONS = "--read", "--among", "korean,european,chinese,japanese", "--route", "Latn=deu+eng"
OCR_OPTIONS = "--also", "text", "--route", "Latn=absent"


def draw(language, serif=False, seed=0):
    page = draw_page(language, lines=7, columns=22, size=28, serif=serif, seed=seed)
    return page.point(lambda level: 255 * (level > 127)).convert("1")


def run(folder, *words, status=0):
    environment = os.environ | {"PYTHONPATH": str(Path(docsort.__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-m", "docsort", *words, "--jobs", "1"], cwd=folder, env=environment
    )
    assert done.returncode == status


def make_scans(folder):
    folder.mkdir()
    for label, (language, serif) in KINDS.items():
        draw(language, serif, PAGES_A_LABEL + 1).save(folder / f"{language}{'-serif' * serif}.png")
        for seed in range(PAGES_A_LABEL):
            (folder.parent / "labelled" / label).mkdir(parents=True, exist_ok=True)
            draw(language, serif, seed).save(folder.parent / "labelled" / label / f"{seed}.png")
    draw("ko").save(folder / "mixed.tif", save_all=True, append_images=[draw("en")], compression="group4")
    for scan in folder.iterdir():
        os.utime(scan, (MODIFIED, MODIFIED))


def store_model(work, target):
    run(work, "fit", "labelled", "--output", "model.json")
    model = shutil.copy(work / "model.json", target)
    answers = {
        method: {
            Path(page.path).name: {"label": page.label, "confidence": round(page.confidence, 4)}
            for page in docsort.classify(sorted(work.glob("scans/*.png")), method=method, model=model)
        }
        for method in ("auto", "classic")
    }
    (target / "fitted-answers.json").write_text(json.dumps(answers, indent=2) + "\n")


def store_journal(work, target):
    run(work, "classify", "scans", *JOURNAL_OPTIONS, "--output", "scans.csv")
    shutil.copy(work / "scans.csv", target)
    with closing(
        sqlite3.connect(shutil.copy(work / ".scans.csv.resume", target / "scans.csv.resume"))
    ) as journal:
        journal.execute("UPDATE pages SET path = CAST(replace(path, ?, ?) AS BLOB)", (str(work), ROOT))
        journal.commit()
        journal.execute("VACUUM")


def store_manifest(work, name, target):
    manifest = (work / name / "docsort-manifest.jsonl").read_text(encoding="utf8")
    (target / f"{name}-manifest.jsonl").write_text(manifest.replace(str(work), ROOT), encoding="utf8")


def store_searchable(work, target):
    """The second page of mixed.tif gets a model that nobody has, so that one PDF is incomplete."""
    run(work, "ocr", "scans", "searchable", *OCR_OPTIONS, status=1)
    store_manifest(work, "searchable", target)
    shutil.copytree(work / "searchable", target / "searchable", ignore=shutil.ignore_patterns("*.jsonl"))


def store_sorted(work, target):
    for name, flags in {"copied": [], "moved": ["--move", "--split"]}.items():
        run(work, "sort", "scans", name, *flags)
        store_manifest(work, name, target)
    for part in work.glob("moved/*/*.p[0-9].tif"):
        shutil.copy(part, target)


if __name__ == "__main__":
    from interface import interface  # Beside this script: the package `tests` is the release's.

    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder).resolve()
        make_scans(work / "scans")
        shutil.copytree(work / "scans", target / "scans")
        store_model(work, target)
        store_journal(work, target)
        store_searchable(work, target)
        store_sorted(work, target)
    (target / "interface.json").write_text(json.dumps(interface(), indent=1) + "\n")
