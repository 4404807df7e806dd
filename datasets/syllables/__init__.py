"""Trains the single-syllable network: `python -m datasets.syllables --help`."""
