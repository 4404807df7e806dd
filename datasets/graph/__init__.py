"""Builds the graph engine's reference database: `python -m datasets.graph --handwriting FILE`."""
