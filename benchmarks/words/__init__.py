"""Cut-out words in each script, for `benchmarks.scripts`."""
