"""What `sort` and `ocr` share: which folder and name a file gets, placing it there, and the manifest."""
