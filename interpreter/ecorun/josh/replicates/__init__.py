"""Ways to run replicates: in turn, on processes of this machine, or on a Dask cluster."""
