"""Trains a network of the line readers further from its shipped weights, and writes its model files."""

import math
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from datasets import materials
from datasets.line import courses, glyphs, hanja_tables, hanja_training, prior, training
from datasets.line.european import lexicon
from datasets.line.runs import Run
from recognizer.line.european.alphabets import MODEL as EUROPEAN
from recognizer.line.networks import MODEL as KOREAN

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_NEW_FOLDER = click.Path(file_okay=False, path_type=Path)
_HANDWRITING = click.option(
    "--handwriting", type=_FOLDER, help="A folder that holds hand-fonts/ and handwriting-train.npz."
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
        @click.option("--start-from", type=_FOLDER, default=shipped, help="Other model files to start from.")
        @click.option("--from-nothing", is_flag=True, help="Start from random weights.")
        @click.option("--out", type=_NEW_FOLDER, default=shipped, help="Write the files here instead.")
        @click.option("--checkpoints", type=_NEW_FOLDER, default=materials.CACHE, show_default=True)
        @click.option("--cpu-minutes", default=60.0, show_default=True, help="In all, if a run is resumed.")
        @click.option("--wall-minutes", default=math.inf, help="Hurry so as to end within this time.")
        @wraps(train)
        def run(
            start_from: Path,
            from_nothing: bool,
            out: Path,
            checkpoints: Path,
            cpu_minutes: float,
            wall_minutes: float,
            **options: Any,
        ) -> None:
            for folder in out, checkpoints:
                folder.mkdir(parents=True, exist_ok=True)
            checkpoint = checkpoints / f"line-{name}.pt"
            train(
                Run(checkpoint, None if from_nothing else start_from, out, cpu_minutes, wall_minutes),
                **options,
            )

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
