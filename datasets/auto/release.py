"""Quantise a trained network and ship it: `python -m datasets.auto.release WORK`."""

import shutil
from pathlib import Path

import click
import numpy as np
from onnxruntime import quantization

from datasets.auto.windows import batches
from docsort.auto.han import HAN_NAMES
from docsort.auto.network import WEIGHTS
from docsort.types import Floats

_CALIBRATION_BATCHES = 8


class _Windows:
    """Hands onnxruntime the inputs from which it learns the range of each layer."""

    def __init__(self) -> None:
        drawn = zip(range(_CALIBRATION_BATCHES), batches(seed=0, size=32), strict=False)
        self._strips = iter([np.hstack(list(batch.windows)) for _, batch in drawn])

    def get_next(self) -> dict[str, Floats] | None:
        strip = next(self._strips, None)
        return None if strip is None else {"ink": (~strip)[None, None].astype(np.float32) / 255}


@click.command()
@click.argument("work", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(work: Path) -> None:
    """Write the network in WORK into the package, with 8-bit weights and activations."""
    # Seven-bit weights keep the 16-bit sums of processors without VNNI from overflowing.
    quantization.quantize_static(
        work / "scripts.onnx",
        WEIGHTS,
        _Windows(),
        per_channel=True,
        reduce_range=True,
        activation_type=quantization.QuantType.QUInt8,
        weight_type=quantization.QuantType.QInt8,
        quant_format=quantization.QuantFormat.QOperator,
        nodes_to_exclude=["/head/Conv"],
    )
    shutil.copy(work / HAN_NAMES.name, HAN_NAMES)


if __name__ == "__main__":
    main()
