"""Reads the Korean on a page: its lines in reading order, with words, boxes and confidences."""

from docsort.output.hocr import hocr
from docsort.reading.pages import read_line, read_page, read_upright

__all__ = ["hocr", "read_line", "read_page", "read_upright"]
