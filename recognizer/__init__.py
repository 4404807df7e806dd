"""Hangeul in, text out."""
