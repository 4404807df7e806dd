"""Opens the shipped ONNX networks."""

import os
from functools import cache
from pathlib import Path

# onnxruntime reads this as it is imported; nothing about a user's work may leave the machine.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")

import onnxruntime

_ERRORS_ONLY = 3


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
