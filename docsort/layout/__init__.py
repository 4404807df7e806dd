"""Finds the lines of text on a page, and cuts them out.

`finder` follows the rules of Ding (1999) and is quick. `detector` runs a network, and copes with far more.
"""

from docsort.layout.cutting import cut_line, part_of, points_along
from docsort.layout.finder import EVERY_LINE, MOST_LINES, Layout, Trace, find_lines, trace

__all__ = [
    "EVERY_LINE",
    "MOST_LINES",
    "Layout",
    "Trace",
    "cut_line",
    "find_lines",
    "part_of",
    "points_along",
    "trace",
]
