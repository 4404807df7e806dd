"""Gives the lines of a page to the engines, and gathers their words, boxes and confidences."""

from docsort.reading.pages import read_line, read_lines

__all__ = ["read_line", "read_lines"]
