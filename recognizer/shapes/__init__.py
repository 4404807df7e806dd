"""Shape decomposition of Hangeul into near-convex parts (Park, Hong and Oh 2001)."""

from recognizer.shapes.decomposition import decompose
from recognizer.shapes.figures import explain
from recognizer.shapes.types import Decomposition, FeaturePoint, Junction, JunctionKind, Thresholds

__all__ = ["Decomposition", "FeaturePoint", "Junction", "JunctionKind", "Thresholds", "decompose", "explain"]
