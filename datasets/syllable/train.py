"""The training loop. It keeps a checkpoint and resumes from it."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch.nn import functional

from datasets.syllable.checks import Labelled
from datasets.syllable.network import Muon, Network, Size
from datasets.syllable.sources import Sample
from datasets.syllable.stream import Stream
from recognizer.syllable.framing import Frame
from recognizer.syllable.labels import OUTPUTS, UNUSED, targets

BATCH = 128
FILTER_RATE = 0.018
OTHER_RATE = 0.003
WARM_UP_STEPS = 40
SMOOTHING = 0.01
HARD_LOSS = 0.7
"""A sample that cost more than this is shown once more, worn afresh: most samples soon teach nothing."""
REPORT_STEPS = 250


def steps_done(checkpoint: Path) -> int:
    return int(torch.load(checkpoint)["step"])


def infer(network: Network, frames: Sequence[Frame]) -> NDArray[np.float32]:
    network.eval()
    with torch.no_grad():
        batches = (_tensor(frames[start : start + BATCH]) for start in range(0, len(frames), BATCH))
        return np.concatenate([network(batch)[0].numpy() for batch in batches])


def accuracy(network: Network, frames: Sequence[Frame], texts: Sequence[str]) -> float:
    parts = np.split(infer(network, frames), np.cumsum(OUTPUTS[:-1]), axis=1)
    said, truth = (
        np.stack([part.argmax(axis=1) for part in parts], axis=1),
        np.array(list(map(targets, texts))),
    )
    return float(((said == truth) | (truth == UNUSED)).all(axis=1).mean())


def train(
    size: Size, stream: Stream, checks: Mapping[str, Labelled], checkpoint: Path, steps: int, until: int
) -> Network:
    """Go on to step `until` of a schedule that anneals to nothing at `steps`."""
    network = Network(size)
    network.to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
    filters = [
        weight for name, weight in network.named_parameters() if weight.ndim == 4 and name != "position"
    ]
    others = [weight for weight in network.parameters() if all(weight is not f for f in filters)]
    muon, adam = Muon(filters, FILTER_RATE), torch.optim.AdamW(others, OTHER_RATE, (0.9, 0.99), fused=True)
    parts: dict[str, torch.nn.Module | torch.optim.Optimizer] = {
        "network": network,
        "muon": muon,
        "adam": adam,
    }
    done = 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        done = saved["step"]
        for name, part in parts.items():
            part.load_state_dict(saved[name])
    stream.rng.seed(done)
    hard: list[tuple[str, Sample]] = []
    costs = []
    for step in range(done + 1, until + 1):
        pace = min(step / WARM_UP_STEPS, 1 - (step - 1) / steps)
        muon.param_groups[0]["lr"], adam.param_groups[0]["lr"] = FILTER_RATE * pace**1.5, OTHER_RATE * pace
        drawn = hard + [stream.fresh() for _ in range(BATCH - len(hard))]
        network.train()
        losses = _losses(
            network, [stream.worn(*item) for item in drawn], [sample.text for _, sample in drawn]
        )
        network.zero_grad()
        torch.autograd.backward(losses.mean())
        muon.update()
        adam.step()
        fresh = list(zip(drawn, losses.tolist(), strict=True))[len(hard) :]
        hard = [item for item, loss in fresh if loss > HARD_LOSS][: BATCH // 4]
        costs += [loss for _, loss in fresh]
        if step % REPORT_STEPS == 0 or step == until:
            partial = checkpoint.with_suffix(".partial")
            torch.save({"step": step} | {name: part.state_dict() for name, part in parts.items()}, partial)
            partial.replace(checkpoint)
            checked = checks if step % (4 * REPORT_STEPS) == 0 or step == until else {}
            scores = ", ".join(f"{name} {accuracy(network, *check):.1%}" for name, check in checked.items())
            print(
                f"step {step}, {time.process_time():.0f} CPU s, loss {np.mean(costs):.3f} {scores}",
                flush=True,
            )
            costs = []
    return network


def _tensor(frames: Sequence[Frame]) -> torch.Tensor:
    return torch.from_numpy(np.stack(frames)[..., None]).permute(0, 3, 1, 2)


def _losses(network: Network, frames: Sequence[Frame], texts: Sequence[str]) -> torch.Tensor:
    logits = network(_tensor(frames))[0].split(OUTPUTS, 1)
    truths = torch.tensor(list(map(targets, texts))).unbind(1)
    losses = [
        functional.cross_entropy(
            part, truth, ignore_index=UNUSED, reduction="none", label_smoothing=SMOOTHING
        )
        for part, truth in zip(logits, truths, strict=True)
    ]
    return torch.stack(losses).sum(0)
