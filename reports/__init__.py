"""The commands that measure docsort and write the reports beside them."""
