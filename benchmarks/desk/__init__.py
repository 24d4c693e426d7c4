"""The keying desk under load, and under faults."""
