"""The compiled pass over the rows: distances, degrees and sums, a tile at a time."""
