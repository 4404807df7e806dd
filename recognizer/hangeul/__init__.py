"""The Korean alphabet: its letters (jamo), and how they are arranged and assembled into syllables."""
