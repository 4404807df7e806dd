"""The neural reader for lines of Korean text."""
