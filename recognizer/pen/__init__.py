"""Pen strokes: ink files, stroke order, letter templates and the default engine for them."""
