"""The code that measures docsort, with a module for each report."""
