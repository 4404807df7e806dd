"""Renders Korean lines and trains the line reader on them: `python -m datasets.line`."""
