"""Which pages to load, and the limits that protect a run from absurd files."""

from __future__ import annotations

import re
import sys
from dataclasses import dataclass, field

from docsort.types import DocsortError

MAX_PIXELS = 300_000_000  # An A0 sheet at 400 dpi has 248 million.
MAX_PAGES = 20_000
MAX_SECONDS = 120.0
LONGEST_WAIT = 1_000_000  # Seconds; the system's timers take no more than about twice this.

_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:(-)\s*([0-9]{1,9})?\s*)?")


@dataclass(frozen=True)
class PageRanges:
    """A choice of page numbers, counted from 1."""

    ranges: tuple[range, ...]

    @classmethod
    def parse(cls, text: str) -> PageRanges:
        """Parse `1-3,7,10-`; a range with no end runs to the last page."""
        ranges = []
        for part in text.split(","):
            if match := _RANGE.fullmatch(part):
                first, dash, last = match.groups()
                ranges.append(range(int(first), sys.maxsize if dash and not last else int(last or first) + 1))
            if not match or not ranges[-1] or ranges[-1].start < 1:
                raise DocsortError(
                    f"{part!r} is not a page or a rising range of pages; write it like 1-3,7,10-"
                )
        return cls(tuple(ranges))

    def __str__(self) -> str:
        ends = ((span.start, "" if span.stop == sys.maxsize else span.stop - 1) for span in self.ranges)
        return ",".join(str(first) if first == last else f"{first}-{last}" for first, last in ends)

    def __contains__(self, number: int) -> bool:
        return any(number in span for span in self.ranges)


@dataclass(frozen=True)
class LoadOptions:
    """`max_pixels` and `max_seconds` hold for one page, `max_pages` for one file."""

    pages: PageRanges | None = None
    password: str | None = field(default=None, repr=False)
    max_pixels: int = MAX_PIXELS
    max_pages: int = MAX_PAGES
    max_seconds: float = MAX_SECONDS

    def __post_init__(self) -> None:
        if not (self.max_pixels > 0 and self.max_pages > 0 and 0 < self.max_seconds <= LONGEST_WAIT):
            raise DocsortError(f"each limit must be above 0, and the seconds at most {LONGEST_WAIT:,}")

    def chosen(self, count: int) -> list[int]:
        """The numbers of the wanted pages in a file of `count` pages."""
        numbers = [number for number in range(1, count + 1) if self.pages is None or number in self.pages]
        if not numbers:
            raise DocsortError(f"--pages names none of its pages; the last is page {count}")
        return numbers

    def check_pixels(self, width: int, height: int) -> None:
        if width * height > self.max_pixels:
            raise DocsortError(
                f"{width} x {height} pixels is over the limit of {self.max_pixels:,}; raise --max-pixels"
            )

    def check_pages(self, count: int) -> None:
        if count > self.max_pages:
            raise DocsortError(f"the file has more than {self.max_pages:,} pages; raise --max-pages")
