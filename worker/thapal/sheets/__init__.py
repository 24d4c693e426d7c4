"""Collection sheets: printed with a box for each name, filled in, scanned, and cut into a labelled set."""
