"""Make the language model files: `python -m datasets.language WORK`."""

import math
from pathlib import Path

import click

from datasets.language import ngrams, training
from docsort.language.network import WEIGHTS
from docsort.language.ngrams import TABLES


@click.command()
@click.argument("work", type=click.Path(file_okay=False, path_type=Path))
@click.option("--cpu-minutes", default=21.0, show_default=True, help="The length of the whole training.")
def main(work: Path, cpu_minutes: float) -> None:
    """Train the letter network, going on from the checkpoint in WORK, then count the n-grams, and ship both."""
    work.mkdir(parents=True, exist_ok=True)
    training.train(work / "letters.pt", cpu_minutes, math.inf)
    training.export(work / "letters.pt", WEIGHTS)
    ngrams.write(TABLES, ngrams.confusions())


if __name__ == "__main__":
    main()
