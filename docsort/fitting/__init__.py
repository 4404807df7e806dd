"""`docsort fit`: adapting the methods to a user's pages."""
