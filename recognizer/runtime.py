"""Opens the shipped ONNX networks, and turns their outputs into probabilities."""

import os
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

# onnxruntime reads this as it is imported; nothing about a user's work may leave the machine.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

import onnxruntime

_Float = TypeVar("_Float", bound=np.floating)

_ERRORS_ONLY = 3
_LEAST_LOGIT = -25  # Below the greatest. Products of still smaller odds would be denormal, and slow.


@cache
def session(path: Path) -> onnxruntime.InferenceSession:
    """The network in `path`, loaded once a process.

    It runs on one thread: the networks are small, so batches scale better over processes.
    """
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.inter_op_num_threads = 1
    options.log_severity_level = _ERRORS_ONLY
    return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])


def run_in_batches(path: Path, name: str, inputs: NDArray[Any], size: int) -> list[NDArray[Any]]:
    """A network's outputs for its one input, `size` rows at a time, so that its layers stay in the cache."""
    outputs = [session(path).run(None, {name: inputs[at : at + size]}) for at in range(0, len(inputs), size)]
    return list(map(np.concatenate, zip(*outputs, strict=True)))


def run_end_to_end(
    path: Path, strips: Sequence[NDArray[np.uint8]], frame_width: int
) -> tuple[list[NDArray[np.float32]], list[int]]:
    """A network's outputs for each frame of some strips, and the frames at which the strips start and the last ends.

    They go through as one, a blank frame apart, so that none is padded to another's length.
    """
    starts = [0, *accumulate(-(-strip.shape[1] // frame_width) + 1 for strip in strips)]
    ink = np.zeros((len(strips[0]), starts[-1] * frame_width), np.uint8)
    for start, strip in zip(starts, strips, strict=False):
        ink[:, start * frame_width :][:, : strip.shape[1]] = ~strip
    outputs = session(path).run(None, {"ink": ink[None, None] * np.float32(1 / 255)})
    return [output[0] for output in outputs], starts


def softmax(logits: NDArray[_Float]) -> NDArray[_Float]:
    """Along the last axis."""
    odds = logits - logits.max(axis=-1, keepdims=True)
    np.exp(np.maximum(odds, _LEAST_LOGIT, out=odds), out=odds)
    odds /= odds.sum(axis=-1, keepdims=True)
    return np.asarray(odds)
