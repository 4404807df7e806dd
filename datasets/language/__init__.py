"""Makes the letter network and the n-gram tables of docsort/language/model."""
