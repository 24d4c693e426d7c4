"""Whole address blocks: finding their lines and words, and the town among them."""
