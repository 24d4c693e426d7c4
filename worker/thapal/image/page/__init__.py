"""Finds the lines and words of an address block or a page."""
