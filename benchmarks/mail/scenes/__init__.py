"""Ink on paper, as a camera sees it."""
