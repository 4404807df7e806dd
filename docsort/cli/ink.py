"""`docsort ink`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

import click

from docsort.cli.candidates import print_candidates, top_option
from docsort.cli.common import output_options
from docsort.cli.printing import Destination
from docsort.loading import file_format
from docsort.output.formats import Record
from docsort.output.syllables import error_record, ink_record
from docsort.types import DocsortError
from recognizer.engines import INK_ENGINES
from recognizer.pen.ink import EXAMPLE, read_ink

EXAMPLES = """\b
Examples:
  docsort ink strokes.jsonl
  docsort ink strokes.jsonl --engine substrokes --top 10
"""


@click.command("ink", epilog=EXAMPLES)
@click.argument("files", metavar="FILE.jsonl...", nargs=-1, required=True)
@click.option(
    "--engine",
    type=click.Choice(list(INK_ENGINES)),
    default="auto",
    show_default=True,
    help="auto is the most accurate, in any stroke order; the others follow the pen.",
)
@top_option
@output_options()
def command(files: Sequence[str], engine: str, top: int, destination: Destination) -> None:
    """Read Hangeul syllables from pen strokes.

    Each line of a FILE (- for stdin) is one syllable: {"strokes": [[[x, y], ...], ...]}, with y growing
    downwards. A third number in a point is its time. A JSON array of such objects will do too.
    """
    output = destination.path
    if output and output.exists() and any(Path(file).exists() and output.samefile(file) for file in files):
        raise DocsortError(f"{output} is an input, and would be overwritten; give --output another name")
    print_candidates(
        (record for file in files for record in _records(file, engine, top)), destination, "line"
    )


def _records(file: str, engine: str, top: int) -> Iterator[Record]:
    path, whole = Path(file), {"path": file, "line": None}
    try:
        if path.is_file() and (kind := file_format(path)):
            yield error_record(
                whole, f"this is a {kind} file, not strokes; use `docsort syllable` for images"
            )
            return
        with nullcontext(sys.stdin.buffer) if file == "-" else path.open("rb") as stream:
            line = None
            for line in read_ink(stream):
                yield ink_record(line, file, engine, top)
        if line is None:
            yield error_record(whole, f"the file is empty; each line must be {EXAMPLE}")
    except OSError as error:
        yield error_record(whole, f"{error.strerror or error}; give a JSON Lines file of strokes")
