"""Measures a reader on a labelled set."""
