"""Train the script network on one core: `python -m datasets.scripts.train WORK`."""

import time
from pathlib import Path

import click
import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from datasets.scripts.network import ScriptNetwork, export
from datasets.scripts.windows import batches
from docsort.learned.glyphs import HAN, Glyph

BATCH = 48
PEAK_RATE = 3e-3
WARM_UP_STEPS = 150
DECAY_SHARE = 0.5  # The rate holds, then falls to zero over this share of the steps.
SAVE_EVERY = 500


def _losses(logits: Tensor, glyphs: Tensor, turns: Tensor) -> Tensor:
    """The class loss, the loss within the Han classes again (they learn slowest), and the turn loss."""
    classes, turned = logits[..., : len(Glyph)], logits[..., len(Glyph) :]
    overall = -(glyphs * classes.log_softmax(-1)).sum(-1).mean()
    han = -(glyphs[..., HAN] * classes[..., HAN].log_softmax(-1)).sum(-1).mean()
    is_text = glyphs[..., Glyph.NEUTRAL :].sum(-1)
    turn = (functional.cross_entropy(turned.transpose(1, 2), turns, reduction="none") * is_text).mean()
    return torch.stack([overall, han, 0.5 * turn])


@click.command()
@click.argument("work", type=click.Path(file_okay=False, path_type=Path))
@click.option("--steps", default=20_000, show_default=True, help="Batches in the whole run.")
def main(work: Path, steps: int) -> None:
    """Train, or go on from WORK/checkpoint.pt, and write WORK/scripts.onnx."""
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
    for step, (windows, glyphs, turns) in zip(range(done + 1, steps + 1), batches(done, BATCH), strict=False):
        rate = PEAK_RATE * min(step / WARM_UP_STEPS, 1, (steps - step + 1) / (steps * DECAY_SHARE))
        optimiser.param_groups[0]["lr"] = rate
        ink = 1 - torch.from_numpy(windows)[:, None] / 255
        logits, _ = network.train()(ink.contiguous(memory_format=torch.channels_last))
        losses = _losses(logits, torch.from_numpy(glyphs), torch.from_numpy(turns))
        optimiser.zero_grad()
        losses.sum().backward()  # type: ignore[no-untyped-call, unused-ignore]
        optimiser.step()
        recent.append(losses.detach().numpy())
        if step % SAVE_EVERY == 0 or step == steps:
            torch.save(
                {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "step": step},
                checkpoint,
            )
            export(network, work / "scripts.onnx")
            print(step, np.mean(recent, axis=0).round(3), f"{time.process_time() / 60:.1f} min", flush=True)
            recent.clear()


if __name__ == "__main__":
    main()
