"""The neural engine for single syllables."""
