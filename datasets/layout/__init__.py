"""Renders pages and trains the line detector on them."""
