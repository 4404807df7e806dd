"""Trains the line reader and writes its model files into recognizer/line/model/."""

import math
from pathlib import Path

import click

from datasets import materials

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_CHECKPOINTS = click.option(
    "--checkpoints", type=click.Path(path_type=Path), default=materials.CACHE, show_default=True
)
_HANDWRITING = click.option(
    "--handwriting", type=_FOLDER, help="A folder that holds hand-fonts/ and handwriting-train.npz."
)
_START_FROM = click.option(
    "--start-from", type=_FOLDER, help="A folder of model files, such as recognizer/line/model."
)
_CPU_MINUTES = click.option(
    "--cpu-minutes", default=100.0, show_default=True, help="In all, earlier runs included."
)
_WALL_MINUTES = click.option(
    "--wall-minutes", default=math.inf, help="Hurry the schedule so as to end within this time."
)
_LINES, _GLYPHS, _HANJA = "reader-lines.pt", "reader-glyphs.pt", "reader-hanja.pt"


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command()
@_CHECKPOINTS
@_HANDWRITING
@_START_FROM
@_CPU_MINUTES
@_WALL_MINUTES
def train(
    checkpoints: Path,
    handwriting: Path | None,
    start_from: Path | None,
    cpu_minutes: float,
    wall_minutes: float,
) -> None:
    """Train the locator and the classifier, or go on from their checkpoint."""
    from datasets.line import training

    training.train(checkpoints / _LINES, handwriting, start_from, cpu_minutes, wall_minutes)


@main.command()
@_CHECKPOINTS
@_HANDWRITING
@_START_FROM
@_CPU_MINUTES
@_WALL_MINUTES
def train_glyphs(
    checkpoints: Path,
    handwriting: Path | None,
    start_from: Path | None,
    cpu_minutes: float,
    wall_minutes: float,
) -> None:
    """Train the glyph network, or go on from its checkpoint."""
    from datasets.line import glyphs

    glyphs.train(checkpoints / _GLYPHS, handwriting, start_from, cpu_minutes, wall_minutes)


@main.command()
@_CHECKPOINTS
@_START_FROM
@_CPU_MINUTES
@_WALL_MINUTES
def train_hanja(checkpoints: Path, start_from: Path | None, cpu_minutes: float, wall_minutes: float) -> None:
    """Train the Hanja network, or go on from its checkpoint."""
    from datasets.line import hanja_training

    hanja_training.train(checkpoints / _HANJA, start_from, cpu_minutes, wall_minutes)


@main.command()
@_CHECKPOINTS
@click.option("--to", type=_FOLDER, help="Write the files here instead.")
def export(checkpoints: Path, to: Path | None) -> None:
    """Write the networks that have a checkpoint, and their alphabet."""
    from datasets.line import exporting
    from recognizer.line.networks import MODEL

    exporters = {
        _LINES: exporting.export_lines,
        _GLYPHS: exporting.export_glyphs,
        _HANJA: exporting.export_hanja,
    }
    trained = [name for name in exporters if (checkpoints / name).exists()]
    if not trained:
        raise click.UsageError(f"{checkpoints} holds no checkpoint; train a network first.")
    for name in trained:
        exporters[name](checkpoints / name, to or MODEL)


@main.command()
def count() -> None:
    """Write the tables of syllable pairs and triples, Hanja pairs and Hanja readings."""
    from datasets.line import hanja_tables, prior

    prior.write()
    hanja_tables.write()


main()
