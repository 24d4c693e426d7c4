"""What the line networks find in one line: codes, names, and the words that mark them."""
