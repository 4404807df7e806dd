"""`docsort fit`: adapting the methods to a user's pages, and the file that stores the result."""
