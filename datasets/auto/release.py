"""Quantise a trained network and ship it: `python -m datasets.auto.release WORK`."""

import shutil
from itertools import islice
from pathlib import Path

import click
import numpy as np

from datasets.auto.windows import batches
from datasets.onnx_files import fold_first_convolution, nodes_of, quantise
from docsort.auto.glyphs import STRIP_HEIGHT
from docsort.auto.han import HAN_NAMES
from docsort.auto.network import WEIGHTS

_CALIBRATION_BATCHES = 8


@click.command()
@click.argument("work", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(work: Path) -> None:
    """Write the network in WORK into the package, with 8-bit weights and activations."""
    strips = (
        np.hstack(list(batch.windows)) for batch in islice(batches(seed=0, size=32), _CALIBRATION_BATCHES)
    )
    feeds = ({"ink": (~strip)[None, None].astype(np.float32) / 255} for strip in strips)
    exact = work / WEIGHTS.name
    quantise(exact, WEIGHTS, feeds, (node for node in nodes_of(exact) if node.name != "/head/Conv"))
    fold_first_convolution(WEIGHTS, STRIP_HEIGHT)
    shutil.copy(work / HAN_NAMES.name, HAN_NAMES)


if __name__ == "__main__":
    main()
