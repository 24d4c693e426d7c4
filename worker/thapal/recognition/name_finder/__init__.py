"""Finds the listed names in an address block, and weighs which of them is its town."""
