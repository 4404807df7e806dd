"""Trains the script network of `docsort.learned`: `python -m datasets.scripts.train`."""
