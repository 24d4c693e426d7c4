"""Finds the blocks of writing on a whole face, and which of them is the addressee."""
