"""Reads the Korean on a page: its lines in reading order, with words, boxes and confidences."""

from docsort.reading.pages import read_line, read_lines

__all__ = ["read_line", "read_lines"]
