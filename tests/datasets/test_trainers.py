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
from datasets.syllable import synthetic_hands
from recognizer.syllable.labels import COMMON

ROOT = Path(__file__).parents[2]
LISTED = [name for kind in materials.PACKAGES.values() for names in kind.values() for name in names]
SHIPPED = {
    "layout": "docsort/layout/model",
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


def first_outputs(*files):
    """What networks with the same inputs make of the same blotches."""
    sessions = [onnxruntime.InferenceSession(file) for file in files]
    given, *others = sessions[0].get_inputs()
    if others:  # It reads another network's output.
        return None
    shape = [side if isinstance(side, int) else 64 for side in given.shape]
    blotches = np.random.default_rng(0).random(shape) ** 4
    feed = (128 - 100 * blotches).astype(np.uint8) if "uint8" in given.type else blotches.astype(np.float32)
    return [session.run(None, {given.name: feed})[0].ravel() for session in sessions]


@pytest.mark.parametrize("trainer", SHIPPED)
def test_a_trainer_goes_on_from_the_shipped_weights(trainer, tmp_path):
    module, *arguments = trainer.split()
    arguments += [handwriting(tmp_path / "data")] if module == "syllable" else []
    options = ["--minutes", "0.01", "--checkpoint", tmp_path / "run.pt", "--out", tmp_path]
    subprocess.run([sys.executable, "-m", f"datasets.{module}", *arguments, *options], cwd=ROOT, check=True)

    outputs = [first_outputs(ROOT / SHIPPED[trainer] / file.name, file) for file in tmp_path.glob("*.onnx")]
    agreements = [np.corrcoef(pair)[0, 1] for pair in outputs if pair]
    assert min(agreements) > 0.8 and max(agreements) < 1
