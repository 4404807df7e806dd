"""Which language a script is used for. See docs/languages.md."""
