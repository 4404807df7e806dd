"""The default method: a small network names the glyphs along a sample of lines. See docs/internals/auto.md."""

from docsort.auto.adapter import adapt
from docsort.auto.lines import LineEvidence, line_evidence
from docsort.auto.method import MIN_CONFIDENCE, classify, decide
from docsort.auto.search import sample_layout

__all__ = ["MIN_CONFIDENCE", "LineEvidence", "adapt", "classify", "decide", "line_evidence", "sample_layout"]
