"""Trains the glance: the small network that finds the lines for a first look."""
