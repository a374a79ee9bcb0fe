"""Clustering Dask collections: the same loop, over partitions in place of blocks in memory."""
