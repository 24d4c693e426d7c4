"""The worker. Only `pool.child`, which runs in processes of its own, imports recognition."""
