"""Sort scans into a folder for each label or script, and put them back."""
