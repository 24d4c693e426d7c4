"""Reads the lines of an address for its postcode, its names and the words that say what each name is."""
