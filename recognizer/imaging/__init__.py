"""Image processing that the engines share."""
