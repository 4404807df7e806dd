"""Finds the lines of text on a page, and cuts them out. Every method uses this one line finder."""

from docsort.layout.cutting import cut_line, part_of, points_along
from docsort.layout.finder import EVERY_LINE, MOST_LINES, Layout, Trace, find_body_lines, find_lines, trace

__all__ = [
    "EVERY_LINE",
    "MOST_LINES",
    "Layout",
    "Trace",
    "cut_line",
    "find_body_lines",
    "find_lines",
    "part_of",
    "points_along",
    "trace",
]
