"""Work on many files: worker processes, Dask and resuming."""
