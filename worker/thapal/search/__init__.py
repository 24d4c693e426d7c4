"""Finds the scans that show a word, which is given as text or as an image."""

from thapal.search.finder import Finder, Sighting

__all__ = ["Finder", "Sighting"]
