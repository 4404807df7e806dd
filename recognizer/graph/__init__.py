"""Graph matching (Sageryd 2009): thin to a graph, type its lines, find jamo as subgraphs, compose them."""

from recognizer.graph.engine import recognize
from recognizer.graph.figures import explain
from recognizer.graph.reading import read_line

__all__ = ["explain", "read_line", "recognize"]
