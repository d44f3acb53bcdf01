"""Many files: which they are, what is left to do, and doing it here or on a Dask cluster."""
