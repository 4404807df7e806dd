"""Fits the data files of the stroke-order and substroke engines."""
