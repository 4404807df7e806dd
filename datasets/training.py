"""The training loop of every network: Muon and Adam, for a set amount of CPU time, with checkpoints."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import partial, reduce
from pathlib import Path
from statistics import fmean

import click
import cv2
import torch
from torch import Tensor, nn

from datasets import materials
from datasets.muon import Muon

Step = tuple[Tensor, Mapping[str, float]]
"""The loss of one batch, and further figures for the log."""

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)

_WARM_UP_STEPS = 40
_MAX_GRADIENT_NORM = 2
_CHECKPOINT_SECONDS = 60


@dataclass(frozen=True)
class Schedule:
    """The rates hold for `steady_share` of the run, and then fall linearly to nothing.

    The run ends when it and the runs before it have used `cpu_minutes`, or after `wall_minutes` if that is
    sooner. Parameters whose names contain one of `outer_layers` are trained by Adam, as vectors are.
    """

    cpu_minutes: float
    wall_minutes: float = math.inf
    matrix_rate: float = 0.012
    vector_rate: float = 0.003
    steady_share: float = 0.25
    outer_layers: tuple[str, ...] = ()


def options(name: str, shipped: Path, minutes: float) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The options of a trainer's command. The folder `shipped` is the default of `--out`."""
    option = partial(click.option, show_default=True)
    decorators = [
        option("--out", type=FOLDER, default=shipped, help="Where the model's files are written."),
        option(
            "--checkpoint",
            type=click.Path(dir_okay=False, path_type=Path),
            default=materials.CACHE / f"{name}.pt",
            help="Training goes on from this file if it is there. Delete it to begin a new run.",
        ),
        option("--from-scratch", is_flag=True, help="Start from random weights, not from the shipped ones."),
        option("--wall-minutes", default=math.inf, help="Hurry the run so as to end within this time."),
        option("--minutes", type=float, default=minutes, help="The CPU minutes of the whole run."),
    ]
    return lambda command: reduce(lambda decorated, decorator: decorator(decorated), decorators, command)


def mixed_precision() -> AbstractContextManager[object]:
    """Runs a forward pass in bfloat16 where the processor has it, which halves the time of a step."""
    context: AbstractContextManager[object] = torch.autocast(
        "cpu", torch.bfloat16, enabled=torch.cpu._is_avx512_bf16_supported()
    )
    return context


def train(
    network: nn.Module, steps: Callable[[int], Iterator[Step]], checkpoint: Path, schedule: Schedule
) -> None:
    """Trains on one thread, going on from the checkpoint if there is one.

    `steps(seed)` runs the network on one batch after another. A resumed run passes another seed.
    """
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    named = {name: weights for name, weights in network.named_parameters() if weights.requires_grad}
    inner = [n for n in named if named[n].ndim > 1 and not any(part in n for part in schedule.outer_layers)]
    muon = Muon([named[name] for name in inner])
    adam = torch.optim.Adam([named[n] for n in named if n not in inner], betas=(0.9, 0.98), fused=True)
    first_step, done, earlier_seconds = 0, 0.0, 0.0
    if checkpoint.exists():
        saved = torch.load(checkpoint, weights_only=True)
        network.load_state_dict(saved["weights"])
        adam.load_state_dict(saved["adam"])
        first_step, done, earlier_seconds = saved["step"], saved["progress"], saved["cpu_seconds"]
    if done >= 1:
        return

    network.train()
    log: defaultdict[str, list[float]] = defaultdict(list)
    progress, cpu_start = done, time.process_time()
    start = saved_at = time.monotonic()
    for step, (loss, figures) in enumerate(steps(first_step), first_step + 1):
        pace = min(step / _WARM_UP_STEPS, 1, (1 - progress) / (1 - schedule.steady_share))
        network.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call, unused-ignore]
        torch.nn.utils.clip_grad_norm_(named.values(), _MAX_GRADIENT_NORM)
        adam.param_groups[0]["lr"] = schedule.vector_rate * pace
        adam.step()
        muon.step(schedule.matrix_rate * pace)
        for name, value in {"loss": loss.item(), **figures}.items():
            log[name].append(value)

        cpu_seconds, now = time.process_time() - cpu_start, time.monotonic()
        used = cpu_seconds / max(60 * schedule.cpu_minutes - earlier_seconds, 1)
        progress = done + (1 - done) * max(used, (now - start) / (60 * schedule.wall_minutes))
        if now - saved_at > _CHECKPOINT_SECONDS or progress >= 1:
            spent = earlier_seconds + cpu_seconds
            state = {"weights": network.state_dict(), "adam": adam.state_dict(), "step": step}
            torch.save(state | {"progress": progress, "cpu_seconds": spent}, checkpoint.with_suffix(".part"))
            checkpoint.with_suffix(".part").replace(checkpoint)
            means = ", ".join(f"{name} {fmean(values):.4f}" for name, values in log.items())
            print(f"{progress:.0%}, step {step}, {spent / 60:.1f} CPU min: {means}", flush=True)
            log.clear()
            saved_at = now
        if progress >= 1:
            return
