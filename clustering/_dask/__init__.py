"""The same fit over Dask partitions."""
