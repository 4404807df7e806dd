"""Trains the single-syllable network: `python -m datasets.syllable --help`."""
