"""Runs a job on many files: in this process, in worker processes, or on Dask."""
