"""Figures and self-contained HTML pages about results."""
