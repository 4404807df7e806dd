"""The neural engines: one network reads single syllables, another reads lines."""
