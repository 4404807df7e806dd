"""Each trainer's command, for a few steps from the shipped weights. What it writes must answer as they do."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from random import Random

import numpy as np
import onnxruntime
import pytest

from datasets import materials
from datasets.render.glyphs import on_white
from datasets.samples import face_for
from datasets.syllable import synthetic_hands
from docsort.layout.maps import contrast_cells
from recognizer.syllable.labels import COMMON
from tests.drawing import draw_page

ROOT = Path(__file__).parents[2]
LISTED = [name for kind in materials.PACKAGES.values() for names in kind.values() for name in names]
SHIPPED = {
    "auto --map-pages 5": "docsort/auto/model",
    "layout": "docsort/layout/model",
    "mirror": "docsort/layout/model",
    "language --only network": "docsort/language/model",
    "line european": "recognizer/line/european/model",
    "line korean": "recognizer/line/model",
    "line glyphs": "recognizer/line/model",
    "line hanja": "recognizer/line/model",
    "syllable": "recognizer/syllable/model",
}

pytestmark = [
    pytest.mark.skipif(not find_spec("torch"), reason="needs torch: pip install -e '.[train]'"),
    pytest.mark.skipif(
        not all(map(materials.is_fetched, LISTED)), reason="needs the materials: python -m datasets.materials"
    ),
]


def handwriting(folder):
    """Stands in for people's handwriting, with invented hands and slices of a web font."""
    rng, texts = Random(0), sorted(COMMON)[::8]
    inks = [~synthetic_hands.draw(synthetic_hands.write(text, rng, {}), rng)[8:-8, 8:-8] for text in texts]
    (folder / "hand-fonts").mkdir(parents=True)
    np.savez(folder / "handwriting-train.npz", images=inks, labels=texts)
    (folder / "ink-jamo-train.jsonl").write_text(
        json.dumps({"label": "ㄱ", "strokes": [[[0, 0], [9, 0], [9, 9]]]})
    )
    for file in sorted(materials.folder_of("@fontsource/gaegu").rglob("gaegu-11[4-9]-400-normal.woff2")):
        (folder / "hand-fonts" / file.name).symlink_to(file)
    return folder


def agreement(*files):
    """How alike two networks' answers to one picture are, or None if they read another network's output."""
    sessions = [onnxruntime.InferenceSession(file) for file in files]
    given, *others = sessions[0].get_inputs()
    if others:
        return None
    if "uint8" in given.type:
        feed = contrast_cells(np.array(draw_page("ko"))[:256, :256])[None]
    else:
        height, width = (side if isinstance(side, int) else 128 for side in given.shape[2:])
        square = on_white(face_for("ko", "Serif"), "韓", 0.75 * height, height)
        feed = np.tile(~square, (1, 1, 1, width // height)) / np.float32(255)
    old, new = (session.run(None, {given.name: feed})[0].ravel() for session in sessions)
    are_classes = np.issubdtype(old.dtype, np.integer)
    return np.isin(old, new).mean() if are_classes else np.corrcoef(old, new)[0, 1]


@pytest.mark.parametrize("trainer", SHIPPED)
def test_a_trainer_goes_on_from_the_shipped_weights(trainer, tmp_path):
    module, *arguments = trainer.split()
    arguments += [handwriting(tmp_path / "data")] if module == "syllable" else []
    options = ["--minutes", "0.01", "--checkpoint", tmp_path / "run.pt", "--out", tmp_path]
    subprocess.run([sys.executable, "-m", f"datasets.{module}", *arguments, *options], cwd=ROOT, check=True)

    pairs = [(ROOT / SHIPPED[trainer] / file.name, file) for file in tmp_path.glob("*.onnx")]
    assert all(old.read_bytes() != new.read_bytes() for old, new in pairs)
    assert min(alike for pair in pairs if (alike := agreement(*pair)) is not None) > 0.7
