"""Reads lines of Latin, Cyrillic and Greek print."""
