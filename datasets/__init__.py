"""Renders pages and trains the shipped models. Not part of the wheel."""
