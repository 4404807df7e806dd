"""Trains a network of the line readers further from its shipped weights, and writes its model files."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from datasets.line import courses, glyphs, hanja_tables, hanja_training, prior, training
from datasets.line.european import lexicon
from datasets.line.runs import Run
from datasets.training import FOLDER, options
from recognizer.line.european.alphabets import MODEL as EUROPEAN
from recognizer.line.networks import MODEL as KOREAN

_HANDWRITING = click.option(
    "--handwriting", type=FOLDER, help="A folder that holds hand-fonts/ and handwriting-train.npz."
)
_KEEP = click.option(
    "--keep", default=0.0, help="Average the result with this share of the weights that it started from."
)


@click.group(help=__doc__)
def main() -> None:
    pass


def _trainer(name: str, shipped: Path) -> Callable[[Callable[..., None]], click.Command]:
    """Makes a command of a function that takes a Run and its own options."""

    def command(train: Callable[..., None]) -> click.Command:
        @main.command(name)
        @click.option("--start-from", type=FOLDER, default=shipped, help="Other model files to start from.")
        @options(f"line-{name}", shipped, minutes=60)
        @wraps(train)
        def run(
            checkpoint: Path,
            start_from: Path,
            from_scratch: bool,
            out: Path,
            minutes: float,
            wall_minutes: float,
            **own: Any,
        ) -> None:
            train(Run(checkpoint, None if from_scratch else start_from, out, minutes, wall_minutes), **own)

        return run

    return command


@_trainer("european", EUROPEAN)
@_KEEP
def european(run: Run, keep: float) -> None:
    """Train the locator and the classifier for Latin, Cyrillic and Greek."""
    training.train(courses.european(), run, keep)


@_trainer("korean", KOREAN)
@_HANDWRITING
@_KEEP
def korean(run: Run, handwriting: Path | None, keep: float) -> None:
    """Train the locator and the classifier for Korean."""
    training.train(courses.korean(handwriting), run, keep)


@_trainer("glyphs", KOREAN)
@_HANDWRITING
def train_glyphs(run: Run, handwriting: Path | None) -> None:
    """Train the glyph network."""
    glyphs.train(run, handwriting)


@_trainer("hanja", KOREAN)
def hanja(run: Run) -> None:
    """Train the Hanja network."""
    hanja_training.train(run)


@main.command()
def count() -> None:
    """Write the tables of syllables, Hanja and European words."""
    prior.write()
    hanja_tables.write()
    lexicon.write()


main()
