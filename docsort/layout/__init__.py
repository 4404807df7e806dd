"""Finds the lines of text on a page, and cuts them out.

`detector` runs a network, and copes with the most. `profiles` is far quicker, and finds enough lines to classify
a plain page. `finder` follows the rules of Ding (1999), for the classic method.
"""

from docsort.layout.cutting import cut_line, part_of, points_along
from docsort.layout.lines import Layout

__all__ = ["Layout", "cut_line", "part_of", "points_along"]
