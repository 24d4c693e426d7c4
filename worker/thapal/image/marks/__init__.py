"""Marks on and around writing: strikes, letter boxes, and the gaps in dotted or streaked print."""
