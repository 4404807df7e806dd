"""Tell the script of scanned pages, and read the Korean ones."""
