"""`docsort ocr`: scans in, upright and searchable PDFs out."""
