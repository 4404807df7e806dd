"""Jie Ding's method of 1999: six hand-made features, a vote and twelve k-means centres."""

from docsort.classic.evidence import Features, features
from docsort.classic.method import classify

__all__ = ["Features", "classify", "features"]
