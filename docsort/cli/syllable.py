"""`docsort syllable`."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial

import click

from docsort.batch.bundles import run_bundled
from docsort.batch.runner import Batch
from docsort.batch.tasks import Failure
from docsort.cli.candidates import print_candidates, top_option
from docsort.cli.common import batch_options, output_options, paths_argument
from docsort.cli.console import scans, with_progress
from docsort.cli.printing import Destination
from docsort.output.formats import Record
from docsort.output.syllables import error_record, syllable_records
from recognizer.engines import IMAGE_ENGINES

MAX_CELLS = 100

EXAMPLES = """\b
Examples:
  docsort syllable han.png
  docsort syllable crops/ --top 3 --output crops.csv
  docsort syllable name-field.png --cells 4
"""


@click.command("syllable", epilog=EXAMPLES)
@paths_argument
@click.option(
    "--engine",
    type=click.Choice(list(IMAGE_ENGINES)),
    default="neural",
    show_default=True,
    help="neural is the most accurate; graph and strokes use no network, and can say why.",
)
@top_option
@click.option(
    "--cells",
    type=click.IntRange(1, MAX_CELLS),
    metavar="N",
    help="Take each image as a row of N boxes with a syllable in each.",
)
@output_options()
@batch_options()
def command(
    paths: Sequence[str], engine: str, top: int, cells: int | None, destination: Destination, batch: Batch
) -> None:
    """Read one printed or handwritten Hangeul syllable, or lone jamo, from each image.

    A PATH is an image, a folder of them, or - for stdin.
    """
    work = partial(syllable_records, engine=engine, top=top, cells=cells)
    with closing(run_bundled(work, scans(paths), batch)) as outcomes:
        records = (_record(outcome.result) for outcome in with_progress(outcomes, paths))
        print_candidates(records, destination, "page", cells or 1)


def _record(result: Record | Failure) -> Record:
    if isinstance(result, Failure):
        return error_record({"path": result.path, "page": result.page}, result.reason)
    return result
