"""Work on many files: worker processes, Dask, resuming, and filing what comes of them."""
