"""The recognition processes: starting them, sharing scans among them, and replacing those that fail."""
