"""Trains the letter network, and counts the n-grams with its reading errors."""

from pathlib import Path

import click

from datasets import training
from datasets.language import ngrams
from datasets.language.training import export, train
from docsort.language.letters import WEIGHTS
from docsort.language.ngrams import TABLES

_RATE_FROM_SHIPPED, _RATE_FROM_SCRATCH = 0.006, 0.012


@click.command(help=__doc__)
@click.option("--only", type=click.Choice(["network", "tables"]), help="Leave the other as it is shipped.")
@training.options("letters", WEIGHTS.parent, minutes=12)
def main(
    only: str | None, minutes: float, wall_minutes: float, from_scratch: bool, checkpoint: Path, out: Path
) -> None:
    (out / TABLES.name).mkdir(parents=True, exist_ok=True)
    weights = WEIGHTS if only == "tables" else out / WEIGHTS.name
    if only != "tables":
        rate = _RATE_FROM_SCRATCH if from_scratch else _RATE_FROM_SHIPPED
        schedule = training.Schedule(minutes, wall_minutes, rate, rate / 3, outer_layers=("stem", "head"))
        export(train(None if from_scratch else WEIGHTS, checkpoint, schedule), weights)
    if only != "network":
        ngrams.write(out / TABLES.name, ngrams.confusions(weights))


if __name__ == "__main__":
    main()
