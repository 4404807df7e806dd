"""The drawing pad: a page, and the loopback server that answers it."""
