"""Train the script network on one core: `python -m datasets.auto.train WORK`."""

import time
from functools import partial
from pathlib import Path

import click
import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from datasets.auto.network import ScriptNetwork, export
from datasets.auto.windows import Batch, batches
from docsort.auto.glyphs import Glyph

BATCH = 48
PEAK_RATE = 2e-3
WARM_UP_STEPS = 150
DECAY_SHARE = 0.6  # The rate holds, then falls to zero over this share of the steps.
SAVE_EVERY = 500


def _losses(network: ScriptNetwork, batch: Batch) -> Tensor:
    """The losses of the classes, of the turns of text, and of naming the common Han characters."""
    windows, glyphs, turns, han = map(torch.from_numpy, batch)
    logits, features = network((1 - windows[:, None] / 255).contiguous(memory_format=torch.channels_last))
    loss = partial(functional.cross_entropy, reduction="sum")
    text, named = glyphs >= Glyph.NEUTRAL, han > 0
    classes = loss(logits[..., : len(Glyph)].flatten(0, 1), glyphs.flatten())
    turned = loss(logits[text][:, len(Glyph) :], turns[text])
    names = loss(network.namer(features[named]), han[named])
    return torch.stack([classes, 0.5 * turned, 0.6 * names]) / turns.numel()


@click.command()
@click.argument("work", type=click.Path(file_okay=False, path_type=Path))
@click.option("--steps", default=22_000, show_default=True, help="Batches in the whole run.")
def main(work: Path, steps: int) -> None:
    """Train, or go on from WORK/checkpoint.pt, and export the network to WORK."""
    torch.set_num_threads(1)
    torch.manual_seed(0)
    cv2.setNumThreads(1)
    network = ScriptNetwork().to(memory_format=torch.channels_last)  # type: ignore[call-overload, unused-ignore]
    optimiser = torch.optim.AdamW(
        network.parameters(), PEAK_RATE, betas=(0.9, 0.98), weight_decay=0.05, fused=True
    )
    work.mkdir(parents=True, exist_ok=True)
    checkpoint, done = work / "checkpoint.pt", 0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        optimiser.load_state_dict(saved["optimiser"])
        done = saved["step"]

    recent = []
    for step, batch in zip(range(done + 1, steps + 1), batches(done, BATCH), strict=False):
        rate = PEAK_RATE * min(step / WARM_UP_STEPS, 1, (steps - step + 1) / (steps * DECAY_SHARE))
        optimiser.param_groups[0]["lr"] = rate
        losses = _losses(network.train(), batch)
        optimiser.zero_grad()
        losses.sum().backward()  # type: ignore[no-untyped-call, unused-ignore]
        optimiser.step()
        recent.append(losses.detach().numpy())
        if step % SAVE_EVERY == 0 or step == steps:
            torch.save(
                {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "step": step},
                checkpoint,
            )
            export(network, work)
            print(step, np.mean(recent, axis=0).round(3), f"{time.process_time() / 60:.1f} min", flush=True)
            recent.clear()


if __name__ == "__main__":
    main()
