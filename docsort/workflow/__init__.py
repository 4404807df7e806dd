"""Work on many files: batches, worker processes, resuming and sorting."""
