"""Trains the line reader for a set time, resuming from its checkpoint.

Rendering knows where each character is, so both networks learn from exact places and need no CTC.
"""

import math
import time
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import cv2
import torch
from torch import Tensor
from torch.nn import functional

from datasets.line.batches import IGNORED, Batch, Lines
from datasets.line.network import HEADS, Reader
from datasets.muon import orthogonalise

ROWS = 20
_ECHO_DELAY = 250
_MATRIX_RATE = 0.012
_VECTOR_RATE = 0.003
_WEIGHT_DECAY = 0.02
_MOMENTUM = 0.92
_WARM_UP_STEPS = 40
_STEADY_SHARE = 0.25  # Of the time; after it the rates fall linearly to nothing.
_REPORT_SECONDS = 60


def _muon_step(matrices: list[Tensor], momenta: list[Tensor], rate: float) -> None:
    with torch.no_grad():
        for weights, momentum in zip(matrices, momenta, strict=True):
            assert weights.grad is not None
            momentum.lerp_(weights.grad, 1 - _MOMENTUM)
            step = orthogonalise(weights.grad.lerp(momentum, _MOMENTUM).reshape(len(weights), -1))
            gain = math.sqrt(max(1, step.shape[0] / step.shape[1]))
            weights.mul_(1 - rate * _WEIGHT_DECAY).sub_(step.reshape(weights.shape), alpha=rate * gain)


def _losses(reader: Reader, batch: Batch) -> tuple[Tensor, Tensor]:
    """The loss; and it again with the shares of wrong syllables, kinds and spaces, for the log."""
    features, marks = reader.finder(torch.from_numpy(batch.ink).contiguous(memory_format=torch.channels_last))
    heat, centres = torch.from_numpy(batch.heat), torch.from_numpy(batch.centres)
    logits = reader.namer(features, torch.from_numpy(batch.rows), centres).split(HEADS, 1)
    labels = torch.from_numpy(batch.labels)[centres > 0].T
    floor = functional.binary_cross_entropy(heat, heat, reduction="sum")
    finding = functional.binary_cross_entropy_with_logits(marks[..., 0], heat, reduction="sum") - floor
    sizing = (heat * (marks[..., 1] - torch.from_numpy(batch.log_widths)).abs()).sum()
    naming = sum(
        functional.cross_entropy(head, truth, reduction="sum", label_smoothing=0.002)
        for head, truth in zip(logits, labels, strict=True)
    )
    loss = (naming + finding + 0.15 * sizing) / labels.shape[1]
    wrong = (torch.stack([head.argmax(1) for head in logits]) != labels) & (labels != IGNORED)
    syllables = wrong[2:].any(0).sum() / (labels[2] != IGNORED).sum()
    figures = [loss, finding / labels.shape[1], syllables, wrong[0].float().mean(), wrong[1].float().mean()]
    return loss, torch.stack(figures).detach()


def _batches(seed: int) -> Iterator[Batch]:
    """Each batch comes twice, far apart: that teaches almost as much as a new one, and is free."""
    lines = Lines(seed)
    waiting: deque[Batch] = deque()
    while True:
        waiting.append(lines.batch(ROWS))
        yield waiting[-1]
        if len(waiting) > _ECHO_DELAY:
            yield waiting.popleft()


def load(checkpoint: Path) -> Reader:
    reader = Reader()
    reader.load_state_dict(torch.load(checkpoint, weights_only=True)["weights"])
    return reader


def train(checkpoint: Path, cpu_minutes: float, wall_minutes: float) -> None:
    """Trains until all runs together have used `cpu_minutes`, or for `wall_minutes` if that comes first."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    cv2.setNumThreads(1)
    reader = Reader()
    named = dict(reader.named_parameters())
    outer = ("trunk.0.", "marks", "heads", "place")
    inner = [name for name in named if named[name].ndim > 1 and not any(part in name for part in outer)]
    matrices: list[Tensor] = [named[name] for name in inner]
    momenta = [torch.zeros_like(weights) for weights in matrices]
    adam = torch.optim.Adam(
        [named[name] for name in named if name not in inner], betas=(0.9, 0.98), fused=True
    )
    step, done, cpu_seconds = 0, 0.0, 0.0
    if checkpoint.exists():
        saved = torch.load(checkpoint, weights_only=True)
        reader.load_state_dict(saved["weights"])
        adam.load_state_dict(saved["adam"])
        step, done, cpu_seconds = saved["step"], saved["progress"], saved["cpu_seconds"]

    batches, log, progress = _batches(seed=step), [], done
    start = reported = time.monotonic()
    while progress < 1:
        step += 1
        pace = min(step / _WARM_UP_STEPS, 1, (1 - progress) / (1 - _STEADY_SHARE))
        loss, figures = _losses(reader, next(batches))
        reader.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call, unused-ignore]
        torch.nn.utils.clip_grad_norm_(reader.parameters(), 2)
        adam.param_groups[0]["lr"] = _VECTOR_RATE * pace
        adam.step()
        _muon_step(matrices, momenta, _MATRIX_RATE * pace)
        log.append(figures)
        used = time.process_time() / max(60 * cpu_minutes - cpu_seconds, 1)
        progress = done + (1 - done) * max(used, (time.monotonic() - start) / (60 * wall_minutes))
        if time.monotonic() - reported > _REPORT_SECONDS or progress >= 1:
            spent = cpu_seconds + time.process_time()
            state = {"weights": reader.state_dict(), "adam": adam.state_dict(), "step": step}
            torch.save(state | {"progress": progress, "cpu_seconds": spent}, checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
            summary = "loss {:.3f} (finding {:.3f}), wrong: syllables {:.2%}, kinds {:.2%}, spaces {:.2%}"
            means = torch.stack(log).mean(0).tolist()
            print(
                f"{progress:.0%}, step {step}, {spent / 60:.1f} CPU min: {summary.format(*means)}", flush=True
            )
            log, reported = [], time.monotonic()
