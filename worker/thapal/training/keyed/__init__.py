"""Teaches the line network from keyed pieces, whose labels say where they went and not what they say."""
