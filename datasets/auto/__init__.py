"""Trains the script network of `docsort.auto`: `python -m datasets.auto`."""
