"""What `docsort syllable` and `docsort ink` share: `--top`, and how candidates are printed."""

from collections.abc import Iterable, Iterator, Sequence
from typing import cast

import click

from docsort.cli.printing import Destination, Tally, render, write
from docsort.output.formats import Column, Record

MAX_TOP = 100

top_option = click.option(
    "--top",
    type=click.IntRange(1, MAX_TOP),
    metavar="N",
    default=5,
    show_default=True,
    help="How many candidates to give at most.",
)


def print_candidates(records: Iterable[Record], destination: Destination, place: str, width: int = 1) -> None:
    """`place` is the field that locates a record in its file; `width` counts a text's syllables."""
    columns = (
        Column("best", max(4, 2 * width), lambda record: _best(record).get("text")),
        Column("score", 5, lambda record: _best(record).get("score")),
        Column(
            "others", 8 * width + 3, lambda record: " ".join(str(c["text"]) for c in _candidates(record)[1:])
        ),
        Column(place, 4),
        Column("path", 0),
    )
    fields = ("path", place, "status", "rank", "text", "score", "jamo", "reason")
    tally = Tally()
    records = tally.watch(records)
    rows = _ranked_rows(records) if destination.format == "csv" else records
    write(render(rows, destination.format, columns, fields), destination, tally)
    tally.exit()


def _candidates(record: Record) -> Sequence[Record]:
    return cast(Sequence[Record], record["candidates"])


def _best(record: Record) -> Record:
    return next(iter(_candidates(record)), {})


def _ranked_rows(records: Iterable[Record]) -> Iterator[Record]:
    """One row a candidate, and one for a record that has none."""
    for record in records:
        rows: list[Record] = [
            {**record, **candidate, "rank": rank} for rank, candidate in enumerate(_candidates(record), 1)
        ]
        yield from rows or [record]
